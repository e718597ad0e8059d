#pragma once

#include "core/workflow/answers/storage_table.h"
#include "widgets/panels/forms.h"
#include "widgets/plots/plot_view.h"

namespace transect {

/// A stage-storage table, under the curve of its volume.
class StorageView : public QWidget {
public:
    explicit StorageView(QWidget* parent = nullptr);

    void setTable(StorageTable table);

protected:
    void showEvent(QShowEvent* event) override;

private:
    /// It is mostly folded away, and is only filled once it is seen.
    void fill();

    std::optional<StorageTable> waiting_;
    PlotView* curve_ = new PlotView;
    QTableWidget* rows_ = readOnlyTable({"Level", "Volume", "±", "Area", "±"});
};

}  // namespace transect
