#pragma once

#include <QObject>
#include <QThreadPool>

#include <atomic>
#include <functional>

#include "core/base/progress.h"
#include "core/workflow/outputs.h"

namespace transect {

/// Writes the user's files off the GUI thread, in the order asked. Unlike a LatestJob it never
/// drops one unasked, and each obeys the rule for outputs.
class Saves : public QObject {
    Q_OBJECT

public:
    explicit Saves(QObject* parent = nullptr);
    /// Finishes them all.
    ~Saves() override;

    /// `inputs()` gives the files that are open, which no save may replace.
    void setInputs(std::function<FileList()> inputs) { inputs_ = std::move(inputs); }
    FileList inputs() const { return inputs_ ? inputs_() : FileList(); }

    /// `write` makes `files` on another thread, and may have something to say of them.
    void add(FileList files, std::function<Warnings(const Progress&)> write);
    /// Gives up all that are pending. A file that was to be replaced stays as it was.
    void cancel() { cancelled_until_ = added_; }
    bool isBusy() const { return pending_ > 0; }
    /// Returns whether all that were pending succeeded.
    bool finish();

signals:
    void saved(const QStringList& paths, const transect::Warnings& warnings);
    void failed(const QString& message);
    void progressed(const QString& stage, double fraction);
    void busyChanged(bool busy);

private:
    void land(const QStringList& paths, const Warnings& warnings, const QString& failure);

    std::function<FileList()> inputs_;
    int added_ = 0;
    /// The saves up to this number have been cancelled.
    std::atomic<int> cancelled_until_ = 0;
    int pending_ = 0;
    int failures_ = 0;
    QThreadPool pool_;
};

}  // namespace transect
