#pragma once

#include <QApplication>

#include <clocale>

namespace transect::cli {

/// Starts Qt without a display, for the commands that draw or open links.
class Headless {
public:
    Headless() {
        qputenv("QT_QPA_PLATFORM", "offscreen");
        qputenv("QT_LOGGING_RULES", "default.warning=false;qt.qpa.*=false");
        application_ = std::make_unique<QApplication>(count_, arguments_.data());
        std::setlocale(LC_NUMERIC, "C");
    }

private:
    int count_ = 1;
    std::array<char, 13> name_{"transect-cli"};
    std::array<char*, 2> arguments_{name_.data(), nullptr};
    std::unique_ptr<QApplication> application_;
};

}  // namespace transect::cli
