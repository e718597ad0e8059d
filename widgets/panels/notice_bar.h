#pragma once

#include <QFrame>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPushButton>

#include <functional>

namespace transect {

/// A strip above the map for errors, warnings and offers. It never blocks the window.
class NoticeBar : public QFrame {
    Q_OBJECT

public:
    enum class Level { Note, Warning, Error };

    explicit NoticeBar(QWidget* parent = nullptr);

    /// What follows a blank line, such as a traceback, is shown as it stands, in a box that
    /// scrolls.
    void post(Level level, const QString& text, const QString& button = {},
              std::function<void()> action = {});
    /// Empty while it is hidden.
    QString text() const;

    /// Hides the bar if it still shows this text.
    void withdraw(const QString& text);

private:
    QLabel* label_;
    QPlainTextEdit* details_ = new QPlainTextEdit;
    QPushButton* button_;
    std::function<void()> action_;
};

}  // namespace transect
