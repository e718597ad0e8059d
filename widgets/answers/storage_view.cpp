#include "widgets/answers/storage_view.h"

#include "widgets/chart/survey_facts.h"

namespace transect {

StorageView::StorageView(QWidget* parent) : QWidget(parent) {
    curve_->setFixedHeight(170);
    // The wheel is for scrolling the page, and not for zooming a curve that passes under it.
    curve_->setAttribute(Qt::WA_TransparentForMouseEvents);
    rows_->setObjectName("storage");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(curve_);
    layout->addWidget(rows_);
}

void StorageView::setTable(StorageTable table) {
    waiting_ = std::move(table);
    if (isVisible()) fill();
}

void StorageView::showEvent(QShowEvent* /*event*/) {
    fill();
}

void StorageView::fill() {
    if (!waiting_) return;
    const StorageTable table = *std::exchange(waiting_, std::nullopt);
    const QStringList headings = storageHeadings(table);
    const bool is_in_millions = table.rows.back().volume.value >= 1e6;
    Series volume{"Volume", seriesColour(0)};
    for (const StorageTable::Row& row : table.rows) {
        const Amount shown = row.volume.times(is_in_millions ? 1e-6 : 1);
        volume.add(row.elevation, shown.value);
        volume.low << shown.low;
        volume.high << shown.high;
    }
    const std::string unit = (is_in_millions ? "million " : "") + table.measures.volume.symbol;
    curve_->setPlot({.x_label = headings.front(),
                     .y_label = qt(Quantity{"Volume", unit}.label()),
                     .series = {volume},
                     .from_zero = true});
    rows_->setHorizontalHeaderLabels(headings);
    setRows(rows_, storageRows(table));
    fitHeight(rows_, 12);
}

}  // namespace transect
