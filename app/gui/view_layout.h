#pragma once

#include <QDockWidget>
#include <QMainWindow>
#include <QSet>
#include <QStackedWidget>
#include <QTabBar>
#include <QTimer>

namespace transect {

/// The window's centre, and the docks around it. Any view can take the centre, and docks that have
/// nothing to show make room.
class ViewLayout : public QWidget {
    Q_OBJECT

public:
    /// `map` has the centre at first, and no dock.
    ViewLayout(QMainWindow& window, QWidget* map);

    /// A view also gets a tab above the centre. A panel does not.
    QDockWidget* addView(const QString& title, QWidget* view);
    QDockWidget* addPanel(const QString& title, QWidget* panel);
    const QList<QDockWidget*>& docks() const { return docks_; }

    void showInCentre(QWidget* view);
    void showMap() { showInCentre(map_); }
    /// Until the map or a view is asked for. It hides all the docks.
    void cover(QWidget* page);
    bool isCovered() const { return cover_ != nullptr; }
    /// Then the docks below stay away, and their views are shown in the centre instead.
    bool isSmall() const;
    QWidget* centre() const { return stack_->currentWidget(); }

    /// The docks of these views or panels are hidden until they are no longer listed, unless the
    /// user has floated them, or asks for them.
    void setIdle(const QList<QWidget*>& views);

    void reset();
    /// Neither holds what is only hidden for the moment.
    QByteArray save();
    void restore(const QByteArray& state);

signals:
    void centreChanged();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    /// Stacks the docks when the window gets small, and brings the user's layout back afterwards.
    void followWindowSize();
    QDockWidget* dock(const QString& title) const;
    QSet<QDockWidget*> unwantedDocks() const;
    void hideOnly(const QSet<QDockWidget*>& unwanted);
    /// A dock that shares its place with another has its name on a tab, and needs no title bar.
    void fitTitleBars();
    void followDock(QDockWidget* dock, bool is_in_front);

    QMainWindow& window_;
    QWidget* map_;
    QWidget* cover_ = nullptr;
    QTabBar* tabs_ = new QTabBar;
    QStackedWidget* stack_ = new QStackedWidget;
    QList<QDockWidget*> docks_;
    QHash<QWidget*, QDockWidget*> homes_;
    /// In the order of the tabs.
    QList<QWidget*> views_;
    QList<QWidget*> idle_;
    QSet<QDockWidget*> unwanted_;
    /// Those of them that were open, each with whether it was in front of its stack.
    QHash<QDockWidget*, bool> put_away_;
    QSet<QDockWidget*> in_front_;
    bool is_arranging_ = false;
    QTimer resized_;
    bool is_arranged_small_ = false;
    QByteArray large_layout_;
};

}  // namespace transect
