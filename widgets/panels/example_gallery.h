#pragma once

#include <QDialog>

#include "widgets/jobs/latest_job.h"

class QListWidget;

namespace transect {

/// The built-in examples, with a picture of each.
class ExampleGallery : public QDialog {
    Q_OBJECT

public:
    explicit ExampleGallery(QWidget* parent = nullptr);

signals:
    void chosen(const QString& name);

private:
    void drawThumbnail(int row);

    QListWidget* list_;
    LatestJob job_;
};

}  // namespace transect
