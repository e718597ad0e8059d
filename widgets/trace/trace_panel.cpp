#include "widgets/trace/trace_panel.h"

#include <QToolButton>

#include "core/base/text.h"
#include "widgets/style/theme.h"
#include "widgets/tools/lasso.h"

namespace transect {

TracePanel::TracePanel(QWidget* parent)
    : QWidget(parent),
      lasso_(addCommand("Lasso on the map", "lasso", Qt::CTRL | Qt::Key_L)),
      exclude_(addCommand("Exclude", "exclude selected", Qt::CTRL | Qt::Key_Delete)),
      restore_(addCommand("Restore", "restore selected", Qt::CTRL | Qt::Key_Insert)),
      clear_(addCommand("Select none", "select none", Qt::CTRL | Qt::SHIFT | Qt::Key_A)) {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    lasso_->setCheckable(true);
    text_->setWordWrap(false);
    bar_->setContentsMargins(8, 4, 8, 0);
    bar_->setSpacing(6);
    bar_->addWidget(text_, 1);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addLayout(bar_);
    layout->addWidget(view_, 1);

    map_tool_ = lassoTool([this](const Ring& loop, bool adds) {
        if (!trace_) return;
        const Soundings& all = trace_->soundings();
        select(enclosedBy(loop, all.size(), [&](std::size_t i) { return all[i].position; }), adds);
    });
    connect(view_, &TraceView::lassoed, this, &TracePanel::select);
    connect(view_, &TraceView::hovered, this, [this](std::optional<std::size_t> sounding) {
        emit hovered(sounding ? std::optional(trace_->soundings()[*sounding].position)
                              : std::nullopt);
    });
    for (QAction* command : {exclude_, restore_}) {
        connect(command, &QAction::triggered, this, [this, command] {
            emit chosen(pick(trace_->soundings(), *selection_), command == exclude_);
        });
    }
    connect(clear_, &QAction::triggered, this, [this] { select({}, false); });
    describeSelection();
}

QAction* TracePanel::addCommand(const QString& text, const QString& name, const QKeySequence& key) {
    auto* command = new QAction(text, this);
    command->setObjectName(name);
    command->setShortcut(key);
    command->setToolTip(QString("%1 (%2)").arg(text, key.toString(QKeySequence::NativeText)));
    addAction(command);
    auto* button = new QToolButton;
    button->setDefaultAction(command);
    bar_->addWidget(button);
    return command;
}

void TracePanel::setTrace(std::shared_ptr<const Trace> trace, const Heat& heat) {
    if (trace != trace_) selection_.reset();
    trace_ = std::move(trace);
    view_->setSelection(selection_);
    view_->setTrace(trace_, heat);
    describeSelection();
}

void TracePanel::markNear(Point place, double reach_m) {
    if (!trace_ || !isFinite(place)) return view_->setMarker(std::nullopt);
    const std::size_t nearest = trace_->nearestTo(place);
    const bool is_near = distance(place, trace_->soundings()[nearest].position) <= reach_m;
    view_->setMarker(is_near ? std::optional(nearest) : std::nullopt);
}

void TracePanel::select(Selection soundings, bool adds) {
    if (adds && selection_) {
        Selection both;
        std::ranges::set_union(soundings, *selection_, std::back_inserter(both));
        soundings = std::move(both);
    }
    selection_ =
        soundings.empty() ? nullptr : std::make_shared<const Selection>(std::move(soundings));
    view_->setSelection(selection_);
    describeSelection();
    emit selectionChanged();
}

void TracePanel::describeSelection() {
    const Soundings selected = selection_ ? pick(trace_->soundings(), *selection_) : Soundings();
    const auto left_out = std::ranges::count_if(selected, &Sounding::isLeftOut);
    lasso_->setEnabled(trace_ != nullptr);
    exclude_->setEnabled(left_out < std::ssize(selected));
    restore_->setEnabled(left_out > 0);
    clear_->setEnabled(!selected.empty());
    if (selected.empty())
        return text_->setText(
            trace_ ? "Drag a loop around readings to select them. The wheel zooms." : "");
    text_->setText(
        qt(fmt::format("{} selected, of which {} left out. Shift adds to them.",
                       formatNumber(real(selected.size())), formatNumber(real(left_out)))));
}

}  // namespace transect
