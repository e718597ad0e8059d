#pragma once

#include <QWidget>

#include "widgets/jobs/latest_job.h"

namespace transect {

/// A job's progress, with a button that cancels it. It shows only while the job runs.
class JobBar : public QWidget {
public:
    explicit JobBar(LatestJob& job, QWidget* parent = nullptr);
};

}  // namespace transect
