#pragma once

#include <QFrame>
#include <QLabel>
#include <QPointer>

#include "core/link/helm_view.h"

namespace transect {

/// Hold all, Stop motors, and what each robot has confirmed. It lies above the map, where no tab or
/// dock can hide it.
class SafetyBar : public QFrame {
    Q_OBJECT

public:
    explicit SafetyBar(QWidget* parent = nullptr);

    /// It is hidden while there are none.
    void showRobots(const std::vector<HelmView>& robots);

signals:
    void holdRequested();
    void motorsOffRequested();

private:
    QLabel* robots_;
};

/// Keeps a safety bar working while dialogs are open. F12 reaches it from every window, and each
/// modal dialog, which would block it, gets a copy that floats over it.
class SafetyGuard : public QObject {
public:
    explicit SafetyGuard(SafetyBar& bar);

    void showRobots(const std::vector<HelmView>& robots);

protected:
    bool eventFilter(QObject* receiver, QEvent* event) override;

private:
    void floatOver(QWidget& dialog);
    void moveOffTheBar(QWidget& dialog) const;
    void place(SafetyBar& copy) const;

    SafetyBar& bar_;
    std::vector<HelmView> robots_;
    QList<QPointer<SafetyBar>> copies_;
};

}  // namespace transect
