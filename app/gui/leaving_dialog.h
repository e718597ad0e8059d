#pragma once

#include <QWidget>

#include "core/base/error.h"

namespace transect {

enum class Leaving { StayLinked, BringHome, Leave };

/// Asks what is to become of robots whose links are about to close. `facts` say what they would do
/// then, and `leave` is the text of the button that closes the links all the same.
Leaving askAboutLeaving(QWidget* parent, const Warnings& facts, bool can_come_home,
                        const QString& leave);

}  // namespace transect
