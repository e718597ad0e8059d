#include "widgets/panels/job_bar.h"

#include <QProgressBar>

#include "widgets/panels/forms.h"

namespace transect {

JobBar::JobBar(LatestJob& job, QString title, QWidget* parent)
    : QWidget(parent), job_(job), title_(std::move(title)) {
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
        bar->setFormat(title_);
        bar->setValue(0);
        show();
    });
}

}  // namespace transect
