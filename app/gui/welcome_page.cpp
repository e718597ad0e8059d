#include "app/gui/welcome_page.h"

#include <QFileInfo>
#include <QListWidget>
#include <QScreen>
#include <QToolButton>

#include "app/gui/recent_files.h"
#include "widgets/panels/forms.h"

namespace transect {
namespace {

/// Six of them fit in a row on a small laptop. On a narrower screen they take two rows, and each
/// has a smaller picture beside its words.
constexpr QSize kCardPicture(190, 133);
constexpr QSize kSmallCardPicture(100, 70);
constexpr int kSmallCardWidth = 290;
constexpr int kLeastWidthForOneRow = 1340;
constexpr int kLeastWidthForLargeCards = 1900;
constexpr QSize kRecentPicture(160, 100);

}  // namespace

struct WelcomePage::Card {
    Task task;
    const char* title;
    const char* picture;
    const char* about;
    const char* with_example;
    const char* with_own;
};

WelcomePage::WelcomePage() {
    static constexpr std::array<Card, 6> kCards{{
        {Task::Watch, "Watch robots explore", "start-mission",
         "See three boats find a drifting bloom and follow it, and compare algorithms.",
         "Play the bloom", "All examples…"},
        {Task::Draw, "Draw a scenario", "start-draw",
         "Draw a shore and a field, and paint where the robots should go.", "Start blank",
         "Start at a place…"},
        {Task::Map, "Map my survey", "start-map",
         "Turn soundings or samples into a chart, with its uncertainty.", "Try a lake",
         "Open my survey…"},
        {Task::Compare, "Compare two surveys", "start-change",
         "Find what has changed between them, and how sure that is.", "Try a silting lake",
         "Open my surveys…"},
        {Task::Plan, "Plan a survey", "start-plan",
         "Find the tours that give a map of the accuracy that you need.", "Try a field",
         "Open my outline…"},
        {Task::Connect, "Connect a boat", "start-boat",
         "Drive and record robots over MAVLink, NMEA or a ROS bridge.", "Rehearse on a lake",
         "Connect my boat…"},
    }};
    auto* cards = new QGridLayout;
    cards->setSpacing(16);
    const int in_row = screen()->availableSize().width() >= kLeastWidthForOneRow ? 6 : 3;
    for (int i = 0; i < std::ssize(kCards); ++i)
        cards->addWidget(makeCard(kCards[i]), i / in_row, i % in_row);
    auto* column = new QVBoxLayout;
    column->addStretch();
    column->addWidget(textLabel("What would you like to do?", "title"));
    column->addWidget(
        textLabel("Transect maps a field, such as the depth of a lake, with teams of robots. F1 "
                  "opens the manual.",
                  "note"));
    column->addSpacing(10);
    column->addLayout(cards);
    column->addSpacing(14);
    column->addWidget(makeRecent());
    column->addStretch(2);

    auto* page = new QWidget;
    auto* row = new QHBoxLayout(page);
    row->addStretch();
    row->addLayout(column);
    row->addStretch();
    setWidget(page);
    setWidgetResizable(true);
    setFocusProxy(page->findChild<QPushButton*>());
}

QWidget* WelcomePage::makeCard(const Card& card) {
    auto* picture = new QToolButton;
    picture->setIcon(QIcon(QString(":/docs/images/%1.png").arg(card.picture)));
    const int screen_width = screen()->availableSize().width();
    const bool is_small = screen_width < kLeastWidthForOneRow;
    const bool is_roomy = screen_width >= kLeastWidthForLargeCards;
    picture->setIconSize(is_small   ? kSmallCardPicture
                         : is_roomy ? 1.3 * kCardPicture
                                    : kCardPicture);
    picture->setAutoRaise(true);
    picture->setAccessibleName(card.with_example);
    // The button below does the same.
    picture->setFocusPolicy(Qt::NoFocus);
    QPushButton* example = primaryButton(card.with_example);
    auto* own = new QPushButton(card.with_own);
    own->setObjectName("own");
    for (QAbstractButton* button : std::initializer_list<QAbstractButton*>{picture, example, own}) {
        connect(button, &QAbstractButton::clicked, this,
                [this, task = card.task, with_example = button != own] {
                    emit chosen(task, with_example);
                });
    }
    auto* widget = new QWidget;
    widget->setObjectName(card.title);
    widget->setFixedWidth(is_small ? kSmallCardWidth : picture->sizeHint().width());
    QLabel* title = textLabel(card.title, "heading");
    QLabel* about = textLabel(card.about, "note");
    about->setFixedHeight(3 * about->fontMetrics().lineSpacing());
    about->setAlignment(Qt::AlignTop);
    auto* grid = new QGridLayout(widget);
    grid->setContentsMargins({});
    if (is_small) {
        grid->addWidget(picture, 0, 0, 2, 1);
        grid->addWidget(title, 0, 1);
        grid->addWidget(about, 1, 1);
        grid->addLayout(rowOf({example, own}), 2, 0, 1, 2);
    } else {
        for (QWidget* part : std::initializer_list<QWidget*>{picture, title, about, example, own})
            grid->addWidget(part, grid->count(), 0);
    }
    return widget;
}

QWidget* WelcomePage::makeRecent() {
    auto* list = new QListWidget;
    list->setObjectName("recent");
    list->setAccessibleName("Recent files");
    list->setViewMode(QListView::IconMode);
    list->setMovement(QListView::Static);
    list->setWrapping(false);
    list->setIconSize(kRecentPicture);
    list->setGridSize(kRecentPicture + QSize(14, 30));
    list->setFixedHeight(list->gridSize().height() + 20);
    list->setFrameShape(QFrame::NoFrame);
    list->viewport()->setAutoFillBackground(false);
    QPixmap blank(kRecentPicture);
    blank.fill(Inks::current().land);
    for (const QString& path : recentFiles()) {
        if (!QFileInfo::exists(path)) continue;
        const QPixmap picture = recentPicture(path);
        auto* item = new QListWidgetItem(picture.isNull() ? blank : picture,
                                         QFileInfo(path).fileName(), list);
        item->setData(Qt::UserRole, path);
        item->setToolTip(plainToolTip(path));
    }
    const auto choose = [this](const QListWidgetItem* item) {
        emit recentChosen(item->data(Qt::UserRole).toString());
    };
    if (!style()->styleHint(QStyle::SH_ItemView_ActivateItemOnSingleClick))
        connect(list, &QListWidget::itemClicked, this, choose);
    connect(list, &QListWidget::itemActivated, this, choose);

    auto* widget = new QWidget;
    auto* column = new QVBoxLayout(widget);
    column->setContentsMargins({});
    column->addWidget(textLabel("Recent", "heading"));
    column->addWidget(list);
    if (list->count() > 0) return widget;
    list->hide();
    column->addWidget(
        textLabel("The projects, surveys and missions that you open will be here.", "note"));
    return widget;
}

}  // namespace transect
