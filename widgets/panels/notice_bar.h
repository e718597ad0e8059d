#pragma once

#include <QFrame>
#include <QLabel>
#include <QPushButton>

#include <functional>

namespace transect {

/// A strip above the map for errors, warnings and offers. It never blocks the window.
class NoticeBar : public QFrame {
    Q_OBJECT

public:
    enum class Level { Note, Warning, Error };

    explicit NoticeBar(QWidget* parent = nullptr);

    void post(Level level, const QString& text, const QString& button = {},
              std::function<void()> action = {});
    /// Empty while it is hidden.
    QString text() const { return isHidden() ? QString() : label_->text(); }

    /// Hides the bar if it still shows this text.
    void withdraw(const QString& text);

private:
    QLabel* label_;
    QPushButton* button_;
    std::function<void()> action_;
};

}  // namespace transect
