#include <QApplication>
#include <QCommandLineParser>
#include <QSettings>

#include <csignal>

#include "app/gui/main_window.h"
#include "core/algorithms/registry.h"
#include "core/workflow/examples.h"

int main(int argc, char** argv) {
    using namespace transect;
    // A file that reaches its size limit should give a message, not end the process.
    std::signal(SIGXFSZ, SIG_IGN);
    QCoreApplication::setOrganizationName("transect");
    QCoreApplication::setApplicationName("transect");
    QCoreApplication::setApplicationVersion(TRANSECT_VERSION);

    QCommandLineParser parser;
    parser.setApplicationDescription(
        "A workbench for mapping a field with robot teams and Gaussian processes.");
    parser.addPositionalArgument(
        "FILE", "A scenario, mission, study, raster, outline, survey or log.", "[FILE...]");
    parser.addOptions({{"example", "Open a built-in example.", "NAME"},
                       {"algorithm", "Choose the algorithm.", "NAME"},
                       {"play", "Start playing at once."}});
    parser.addHelpOption();
    parser.addVersionOption();
    {
        // Help and mistakes need no display.
        const QCoreApplication early(argc, argv);
        if (!parser.parse(QCoreApplication::arguments())) {
            fmt::print(stderr, "error: {}\n", parser.errorText().toStdString());
            return 2;
        }
        if (parser.isSet("help")) parser.showHelp();
        if (parser.isSet("version")) parser.showVersion();
    }
    try {
        if (parser.isSet("example")) exampleScenario(parser.value("example").toStdString());
        if (parser.isSet("algorithm")) algorithmNamed(parser.value("algorithm").toStdString());
        if (qEnvironmentVariableIsEmpty("DISPLAY") &&
            qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") &&
            qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
            fail("there is no display to open the window on; transect-cli works without one");
        }
    } catch (const Error& error) {
        fmt::print(stderr, "error: {}\n", error.what());
        return 1;
    }

    const QApplication application(argc, argv);
    QApplication::setWindowIcon(QIcon(":/transect.svg"));
    QApplication::setDesktopFileName("transect");
    applyTheme(QSettings().value("dark", isDarkTheme()).toBool());
    MainWindow window;
    window.launch(parser.positionalArguments(), parser.value("example"), parser.value("algorithm"),
                  parser.isSet("play"));
    window.show();
    return QApplication::exec();
}
