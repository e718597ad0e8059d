#pragma once

#include <QListWidget>
#include <QTextBrowser>

namespace transect {

/// The manual, which the program carries with it.
class ManualWindow : public QWidget {
    Q_OBJECT

public:
    explicit ManualWindow(QWidget* parent);

    /// Such as "maps.md" or "maps.md#validation".
    void open(const QString& place);
    const QString& page() const { return page_; }

private:
    void listPages();
    void setInType();
    void scrollToHeading(const QString& anchor);

    QListWidget* pages_ = new QListWidget;
    QTextBrowser* text_ = new QTextBrowser;
    QString page_;
};

}  // namespace transect
