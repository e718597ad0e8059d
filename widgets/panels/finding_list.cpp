#include "widgets/panels/finding_list.h"

#include <QMenu>
#include <QMetaMethod>
#include <QMouseEvent>

#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {

class FindingCard final : public QFrame {
public:
    std::function<void()> on_click;
    /// The place on show, if any is.
    std::optional<std::size_t> place;

protected:
    void mouseReleaseEvent(QMouseEvent* event) override {
        if (on_click && event->button() == Qt::LeftButton) on_click();
    }
};

namespace {

const char* styleNameOf(Gravity gravity) {
    switch (gravity) {
        case Gravity::Grave: return "grave-finding";
        case Gravity::Warning: return "warning-finding";
        case Gravity::Note: break;
    }
    return "note-finding";
}

/// A button would take an ampersand in a file's or a column's name for the mark of a shortcut.
QString asButtonText(QString text) {
    return text.replace('&', "&&");
}

QVBoxLayout* cardColumn(QWidget* parent) {
    auto* column = new QVBoxLayout(parent);
    column->setContentsMargins({});
    column->setSpacing(4);
    return column;
}

}  // namespace

QString titleOf(const Remedy& remedy) {
    const QString action = qt(remedy.action);
    return action.left(1).toUpper() + action.mid(1);
}

FindingList::FindingList(RemedyTest is_offered, QWidget* parent)
    : QWidget(parent), is_offered_(std::move(is_offered)) {
    cardColumn(this);
    hide();
}

void FindingList::setFindings(const Findings& findings, Questions questions) {
    Findings sorted = gravestFirst(findings);
    if (sorted == findings_ && questions == questions_) return;
    questions_ = std::move(questions);
    findings_ = std::move(sorted);
    if (body_) {
        // One of its buttons may be the sender that led here.
        body_->setParent(nullptr);
        body_->deleteLater();
    }
    body_ = new QWidget;
    QVBoxLayout* cards = cardColumn(body_);
    auto* notes = new QWidget(body_);
    QVBoxLayout* note_cards = cardColumn(notes);
    for (const Finding& finding : findings_) {
        QVBoxLayout* column = finding.gravity == Gravity::Note ? note_cards : cards;
        column->addWidget(cardFor(finding));
    }
    const int count = note_cards->count();
    if (count > 0)
        cards->addWidget(
            section(count == 1 ? "1 note" : QString("%1 notes").arg(count), notes, false));
    layout()->addWidget(body_);
    setVisible(!findings_.empty());
    answered_.reset();
}

QWidget* FindingList::cardFor(const Finding& finding) {
    auto* card = new FindingCard;
    card->setObjectName(styleNameOf(finding.gravity));
    QLabel* text = textLabel(qt(finding.text));
    QVBoxLayout* column = cardColumn(card);
    column->setContentsMargins(9, 5, 6, 5);
    column->addWidget(text);
    QHBoxLayout* buttons = rowOf({});
    if (finding.remedy && is_offered_(*finding.remedy))
        buttons->addWidget(buttonFor(*finding.remedy));
    if (!finding.places.empty() &&
        isSignalConnected(QMetaMethod::fromSignal(&FindingList::placeChosen))) {
        addPlaces(finding, *card, *buttons);
        text->setTextInteractionFlags(Qt::NoTextInteraction);
        card->setCursor(Qt::PointingHandCursor);
    }
    buttons->addStretch();
    column->addLayout(buttons);
    return card;
}

void FindingList::addPlaces(const Finding& finding, FindingCard& card, QHBoxLayout& buttons) {
    QStringList questions =
        questions_.contains(finding.kind) ? questions_.at(finding.kind) : QStringList();
    if (questions.size() != std::ssize(finding.places)) questions.clear();
    QLabel* question = textLabel();
    question->setObjectName("question");
    card.layout()->addWidget(question);
    question->hide();
    auto* show = new QPushButton("Show");
    show->setObjectName("show place");
    show->setToolTip("Rings the place on the map");
    buttons.addWidget(show);
    const auto showPlace = [=, this, &card, places = finding.places](std::size_t place) {
        card.place = place % places.size();
        if (places.size() > 1)
            show->setText(QString("%1 of %2").arg(*card.place + 1).arg(places.size()));
        // The finding's own text tells of a lone place.
        if (questions.size() > 1)
            showText(question, questions.value(static_cast<qsizetype>(*card.place)));
        emit placeChosen(places[*card.place]);
    };
    card.on_click = [&card, showPlace] { showPlace(card.place ? *card.place + 1 : 0); };
    connect(show, &QPushButton::clicked, &card, card.on_click);
    if (questions.isEmpty()) return;
    for (const bool is_kept : {true, false}) {
        auto* answer = new QPushButton(is_kept ? "Keep" : "Leave out");
        answer->setObjectName(is_kept ? "keep stretch" : "leave out stretch");
        buttons.addWidget(answer);
        connect(answer, &QPushButton::clicked, this, [this, &card, is_kept, kind = finding.kind] {
            answered_ = {kind, card.place.value_or(0)};
            emit answered(kind, answered_->second, is_kept);
        });
    }
    if (answered_ && answered_->first == finding.kind) showPlace(answered_->second);
}

QWidget* FindingList::buttonFor(const Remedy& remedy) {
    const bool asks = remedy.value == Value() && remedy.choices.empty();
    auto* button = new QPushButton(asButtonText(titleOf(remedy)) + (asks ? "…" : ""));
    button->setObjectName("remedy " + qt(remedy.setting));
    button->setAutoDefault(false);
    if (remedy.choices.empty()) {
        connect(button, &QPushButton::clicked, this, [this, remedy] { emit remedyChosen(remedy); });
        return button;
    }
    auto* menu = new QMenu(button);
    for (const std::string& choice : remedy.choices) {
        Remedy chosen = remedy;
        chosen.value = choice;
        menu->addAction(asButtonText(qt(choice)), this,
                        [this, chosen] { emit remedyChosen(chosen); });
    }
    button->setMenu(menu);
    return button;
}

}  // namespace transect
