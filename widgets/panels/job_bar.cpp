#include "widgets/panels/job_bar.h"

#include <QProgressBar>

#include "widgets/panels/forms.h"

namespace transect {

JobBar::JobBar(LatestJob& job, QWidget* parent) : QWidget(parent) {
    auto* bar = new QProgressBar;
    auto* cancel = new QPushButton("Cancel");
    cancel->setObjectName("cancel");
    QHBoxLayout* row = rowOf({bar, cancel});
    row->setContentsMargins({});
    setLayout(row);
    hide();
    connect(cancel, &QPushButton::clicked, &job, &LatestJob::cancel);
    connect(&job, &LatestJob::progressed, this, [bar](const QString& stage, double fraction) {
        bar->setFormat(stage);
        bar->setValue(static_cast<int>(100 * fraction));
    });
    connect(&job, &LatestJob::busyChanged, this, [this, bar](bool busy) {
        // A bar on show paints the window as its value is set, which would add to the pause in
        // which a result lands.
        if (!busy) return hide();
        bar->setFormat("Working");
        bar->setValue(0);
        show();
    });
}

}  // namespace transect
