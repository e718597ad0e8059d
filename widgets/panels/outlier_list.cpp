#include "widgets/panels/outlier_list.h"

#include "core/base/text.h"
#include "widgets/style/theme.h"

namespace transect {

OutlierList::OutlierList(QWidget* parent)
    : QWidget(parent),
      text_(textLabel({}, "note")),
      table_(readOnlyTable({"Leave out", "Reason"})) {
    auto* exclude = new QPushButton("Exclude all");
    auto* restore = new QPushButton("Restore all");
    exclude->setObjectName("exclude");
    restore->setObjectName("restore");
    table_->setObjectName("outliers");
    table_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(exclude, &QPushButton::clicked, this, [this] { emit chosen(flagged_, true); });
    connect(restore, &QPushButton::clicked, this, [this] { emit chosen(flagged_, false); });
    connect(table_, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* item) {
        emit chosen({flagged_.at(item->row())}, item->checkState() == Qt::Checked);
    });
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(text_);
    layout->addWidget(table_);
    layout->addLayout(rowOf({exclude, restore, nullptr}));
}

void OutlierList::setFlagged(const MappedSurveys& mapped) {
    constexpr std::size_t kMostListed = 500;
    flagged_ = mapped.flagged;
    text_->setText(
        flagged_.empty()
            ? "No sample looks false."
            : QString("%1 flagged, %2 left out. Click a mark on the map to exclude or restore it.")
                  .arg(flagged_.size())
                  .arg(mapped.gathered.excluded.size() + mapped.gathered.cleaned.size()));
    QList<QStringList> rows;
    for (const Sounding& flagged :
         std::span(flagged_).first(std::min(kMostListed, flagged_.size()))) {
        rows << QStringList{qt(formatNumber(flagged.value, 4)), qt(flagged.reason())};
    }
    const QSignalBlocker quiet(table_);
    setRows(table_, rows);
    for (int row = 0; row < rows.size(); ++row) {
        const Point position = mapped.fitted.frame.toSource(flagged_[row].position);
        table_->item(row, 1)->setToolTip(qt(formatPosition(mapped.fitted.frame.crs(), position)));
        table_->item(row, 0)->setCheckState(flagged_[row].isLeftOut() ? Qt::Checked
                                                                      : Qt::Unchecked);
    }
    fitHeight(table_, 5);
    table_->setVisible(!rows.isEmpty());
}

}  // namespace transect
