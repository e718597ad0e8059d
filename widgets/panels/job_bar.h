#pragma once

#include <QWidget>

#include "widgets/jobs/latest_job.h"

namespace transect {

/// A job's progress, with a button that cancels it. It shows only while the job runs.
class JobBar : public QWidget {
    Q_OBJECT

public:
    /// `title` says what the job does, as in "Planning".
    JobBar(LatestJob& job, QString title, QWidget* parent = nullptr);

    LatestJob& job() const { return job_; }
    const QString& title() const { return title_; }

private:
    LatestJob& job_;
    QString title_;
};

}  // namespace transect
