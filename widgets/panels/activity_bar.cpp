#include "widgets/panels/activity_bar.h"

#include <QToolButton>

#include "widgets/panels/forms.h"
#include "widgets/panels/job_bar.h"

namespace transect {
namespace {

/// Any shorter, and the bar would only flicker.
constexpr int kShownAfterMs = 400;
constexpr int kTickMs = 100;
constexpr QSize kActivityBarSize(120, 10);

}  // namespace

ActivityBar::ActivityBar(QWidget* parent) : QWidget(parent) {
    setObjectName("activity");
    text_->setTextFormat(Qt::PlainText);
    bar_->setTextVisible(false);
    bar_->setFixedSize(kActivityBarSize);
    auto* cancel = new QToolButton;
    cancel->setText("Cancel");
    cancel->setObjectName("cancel activity");
    cancel->setAutoRaise(true);
    // A taller status bar would lay the whole window out again.
    cancel->setFixedHeight(text_->fontMetrics().height() + 4);
    setLayout(rowOf({text_, bar_, cancel}));
    layout()->setContentsMargins({});
    hide();
    ticks_.setInterval(kTickMs);
    connect(&ticks_, &QTimer::timeout, this, &ActivityBar::refresh);
    connect(cancel, &QToolButton::clicked, this, [this] {
        if (shown_) shown_->cancel();
    });
}

void ActivityBar::followBarsIn(const QWidget& window) {
    for (JobBar* bar : window.findChildren<JobBar*>())
        follow(bar->job(), bar->title(), [bar] { return bar->visibleRegion().isEmpty(); });
}

void ActivityBar::setBusy(Work& work, bool is_busy) {
    if (!is_busy) return work.clock.invalidate();
    work.stage.clear();
    work.fraction = 0;
    work.clock.start();
    if (!ticks_.isActive()) ticks_.start();
}

void ActivityBar::refresh() {
    const auto runs = [](const Work& work) { return work.clock.isValid(); };
    const auto due = std::ranges::find_if(works_, [&](const Work& work) {
        return runs(work) && work.clock.hasExpired(kShownAfterMs) &&
               (!work.is_wanted || work.is_wanted());
    });
    shown_ = due == works_.end() ? nullptr : &*due;
    if (std::ranges::none_of(works_, runs)) ticks_.stop();
    if (shown_) {
        const bool adds_nothing = shown_->stage.isEmpty() || shown_->stage == shown_->title;
        text_->setText(adds_nothing ? shown_->title : shown_->title + " · " + shown_->stage);
        bar_->setValue(static_cast<int>(100 * shown_->fraction));
    }
    setVisible(shown_ != nullptr);
}

}  // namespace transect
