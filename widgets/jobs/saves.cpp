#include "widgets/jobs/saves.h"

#include <QCoreApplication>

#include "widgets/jobs/relayed_progress.h"
#include "widgets/style/theme.h"

namespace transect {

Saves::Saves(QObject* parent) : QObject(parent) {
    pool_.setMaxThreadCount(1);
}

Saves::~Saves() {
    pool_.waitForDone();
}

void Saves::add(FileList files, std::function<Warnings(const Progress&)> write) {
    if (++pending_ == 1) emit busyChanged(true);
    pool_.start([this, files = std::move(files), write = std::move(write), open = inputs(),
                 number = ++added_] {
        QStringList paths;
        for (const std::filesystem::path& file : files) paths << qt(file.string());
        Warnings warnings;
        QString failure;
        const Progress progress = relayedProgress(
            *this,
            [this](const QString& stage, double fraction) { emit progressed(stage, fraction); },
            [this, number] { return number > cancelled_until_; });
        try {
            progress.report("Saving", 0);
            for (const std::filesystem::path& file : files)
                std::ranges::copy(clearToWrite(file, open), std::back_inserter(warnings));
            std::ranges::copy(write(progress), std::back_inserter(warnings));
        } catch (const Cancelled&) {
            failure = "Not saved, since it was cancelled: " + paths.join(", ");
        } catch (const std::exception& error) {
            failure = "Not saved: " + qt(error.what());
        }
        QMetaObject::invokeMethod(
            this, [this, paths, warnings, failure] { land(paths, warnings, failure); });
    });
}

void Saves::land(const QStringList& paths, const Warnings& warnings, const QString& failure) {
    if (--pending_ == 0) emit busyChanged(false);
    if (failure.isEmpty()) return emit saved(paths, warnings);
    ++failures_;
    emit failed(failure);
}

bool Saves::finish() {
    const int failures_before = failures_;
    pool_.waitForDone();
    QCoreApplication::sendPostedEvents(this);
    return failures_ == failures_before;
}

}  // namespace transect
