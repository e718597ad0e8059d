#include "widgets/panels/notice_bar.h"

#include <QToolButton>

#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {

NoticeBar::NoticeBar(QWidget* parent)
    : QFrame(parent), label_(textLabel()), button_(new QPushButton("Go on")) {
    setObjectName("notice");
    auto* close = new QToolButton;
    close->setIcon(icon("close"));
    close->setAutoRaise(true);
    close->setToolTip("Dismiss");
    close->setAccessibleName("Dismiss");
    QHBoxLayout* row = rowOf({label_, button_, close});
    row->setStretch(0, 1);
    details_->setReadOnly(true);
    details_->setAccessibleName("Details");
    details_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(10, 4, 4, 4);
    column->addLayout(row);
    column->addWidget(details_);
    connect(close, &QToolButton::clicked, this, &QWidget::hide);
    connect(button_, &QPushButton::clicked, this, [this] {
        hide();
        std::exchange(action_, [] {})();
    });
    hide();
}

void NoticeBar::post(Level level, const QString& text, const QString& button,
                     std::function<void()> action) {
    const QColor tone = level == Level::Error     ? Inks::current().alarm
                        : level == Level::Warning ? QColor(0xE69F00)
                                                  : Inks::current().accent;
    setStyleSheet(
        QString("#notice { background: rgba(%1, %2, %3, 40); border-left: 4px solid %4; }")
            .arg(tone.red())
            .arg(tone.green())
            .arg(tone.blue())
            .arg(tone.name()));
    constexpr qsizetype kMostLines = 8;
    const QString details = text.section("\n\n", 1);
    const qsizetype lines = std::min(kMostLines, details.count('\n') + 1);
    label_->setText(asSentence(text.section("\n\n", 0, 0)));
    details_->setPlainText(details);
    details_->setFixedHeight(static_cast<int>(lines + 1) * details_->fontMetrics().lineSpacing());
    details_->moveCursor(QTextCursor::End);
    details_->setVisible(!details.isEmpty());
    if (action) button_->setText(button);
    button_->setVisible(action != nullptr);
    action_ = std::move(action);
    show();
}

QString NoticeBar::text() const {
    if (isHidden()) return {};
    return details_->isHidden() ? label_->text()
                                : label_->text() + "\n\n" + details_->toPlainText();
}

void NoticeBar::withdraw(const QString& text) {
    if (label_->text() == asSentence(text)) hide();
}

}  // namespace transect
