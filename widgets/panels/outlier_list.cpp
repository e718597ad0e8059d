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
    connect(exclude, &QPushButton::clicked, this, [this] { chooseAll(true); });
    connect(restore, &QPushButton::clicked, this, [this] { chooseAll(false); });
    connect(table_, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* item) {
        emit chosen({static_cast<std::size_t>(item->row())}, item->checkState() == Qt::Checked);
    });
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(text_);
    layout->addWidget(table_);
    layout->addLayout(rowOf({exclude, restore, nullptr}));
}

void OutlierList::chooseAll(bool is_excluded) {
    std::vector<std::size_t> changed;
    for (std::size_t i = 0; i < flagged_.size(); ++i) {
        if (flagged_[i].isLeftOut() != is_excluded) changed.push_back(i);
    }
    if (!changed.empty()) emit chosen(changed, is_excluded);
}

void OutlierList::setFlagged(const MappedSurveys& mapped) {
    constexpr std::size_t kMostListed = 500;
    flagged_ = mapped.flagged;
    text_->setText(
        flagged_.empty()
            ? "No sample looks false."
            : QString(
                  "%1 flagged, %2 left out. Click a red ring on the map to exclude or restore it.")
                  .arg(flagged_.size())
                  .arg(mapped.gathered.excluded.size() + mapped.gathered.cleaned.size()));
    QList<QStringList> rows;
    for (const MappedSurveys::Flagged& flagged :
         std::span(flagged_).first(std::min(kMostListed, flagged_.size()))) {
        rows << QStringList{qt(formatNumber(flagged.sample.value, 4)),
                            qt(std::string(flagged.reason))};
    }
    const QSignalBlocker quiet(table_);
    setRows(table_, rows);
    for (int row = 0; row < rows.size(); ++row) {
        const Point position = flagged_[row].sample.position;
        table_->item(row, 1)->setToolTip(qt(formatPosition(mapped.gathered.survey.crs, position)));
        table_->item(row, 0)->setCheckState(flagged_[row].isLeftOut() ? Qt::Checked
                                                                      : Qt::Unchecked);
    }
    fitHeight(table_, 5);
    table_->setVisible(!rows.isEmpty());
}

}  // namespace transect
