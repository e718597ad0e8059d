#pragma once

#include <QComboBox>
#include <QGridLayout>
#include <QTimer>
#include <QToolButton>

#include "widgets/plots/plot_view.h"

namespace transect {

/// Plots side by side, each with a menu of what it shows.
class PlotPanel : public QWidget {
    Q_OBJECT

public:
    /// Makes the plot for a key, thinned to about so many points, or whole for 0.
    using Source = std::function<Plot(const QString& key, std::size_t most_points)>;

    explicit PlotPanel(QStringList keys, QWidget* parent = nullptr);

    /// Redraws soon, one plot at a time, so that the window never waits for them all.
    void setSource(Source source, const std::vector<PlotChoice>& choices);
    /// For a plot that has no numbers yet.
    /// The last plot is to show this, once a source offers it.
    void want(const QString& key);
    void setPlaceholder(const QString& text);
    /// Every plot that the menus offer, whole, with its title.
    std::vector<std::pair<QString, Plot>> allPlots() const;
    const Plot& plot(int index) const { return views_.at(index)->plot(); }

signals:
    void picked(double share);
    void exportRequested(const transect::Plot& plot);

protected:
    /// Leaves out the last plots where there is no room for them.
    void resizeEvent(QResizeEvent* event) override;
    /// Waits for the docks to settle, since each change of size would draw the plots again.
    void showEvent(QShowEvent* event) override;

private:
    void redrawNext();

    Source source_;
    /// What the user wants in each place, which a mission may not have.
    QStringList wanted_;
    QStringList offered_;
    QGridLayout* grid_ = new QGridLayout(this);
    std::vector<QComboBox*> menus_;
    std::vector<QToolButton*> save_buttons_;
    std::vector<PlotView*> views_;
    QTimer timer_;
    std::size_t next_ = 0;
    std::size_t stale_ = 0;
};

}  // namespace transect
