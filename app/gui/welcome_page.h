#pragma once

#include <QScrollArea>

namespace transect {

/// The things that people come for, and their recent files.
class WelcomePage : public QScrollArea {
    Q_OBJECT

public:
    enum class Task { Watch, Draw, Map, Compare, Plan, Connect };

    WelcomePage();

signals:
    void chosen(transect::WelcomePage::Task task, bool with_example);
    void recentChosen(const QString& path);

private:
    struct Card;

    QWidget* makeCard(const Card& card);
    QWidget* makeRecent();
};

}  // namespace transect
