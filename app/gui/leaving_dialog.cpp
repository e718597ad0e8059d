#include "app/gui/leaving_dialog.h"

#include <QMessageBox>
#include <QPushButton>

#include "core/base/text.h"
#include "widgets/style/theme.h"

namespace transect {

Leaving askAboutLeaving(QWidget* parent, const Warnings& facts, bool can_come_home,
                        const QString& leave) {
    QMessageBox box(QMessageBox::Warning, "Real robots", qt(joined(facts, "\n\n")),
                    QMessageBox::NoButton, parent);
    box.setTextFormat(Qt::PlainText);
    const auto add = [&](const QString& text, const char* name, QMessageBox::ButtonRole role) {
        QPushButton* button = box.addButton(text, role);
        button->setObjectName(name);
        return button;
    };
    box.setDefaultButton(add("Stay linked", "stay", QMessageBox::RejectRole));
    const QPushButton* go = add(leave, "leave", QMessageBox::DestructiveRole);
    const QPushButton* home =
        can_come_home ? add("Return home first", "home", QMessageBox::AcceptRole) : nullptr;
    box.exec();
    if (box.clickedButton() == go) return Leaving::Leave;
    return home && box.clickedButton() == home ? Leaving::BringHome : Leaving::StayLinked;
}

}  // namespace transect
