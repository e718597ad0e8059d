#include <sys/eventfd.h>

#include <QApplication>
#include <QCommandLineParser>
#include <QSettings>
#include <QSocketNotifier>

#include <csignal>

#include "app/gui/main_window.h"
#include "core/algorithms/registry.h"
#include "core/base/version.h"
#include "core/io/geodata/gdal_settings.h"
#include "core/workflow/examples.h"
#include "transect/run.h"

namespace {

int signals_caught = -1;

void onSignal(int signal) {
    // A terminal that closes sends its signal twice. Any other second signal ends the process.
    std::signal(signal, signal == SIGHUP ? SIG_IGN : SIG_DFL);
    eventfd_write(signals_caught, 1);
}

/// Holds real robots before Ctrl-C, a closed terminal or a shutdown ends the process.
void holdOnSignals(transect::HardwarePanel& hardware) {
    signals_caught = eventfd(0, EFD_CLOEXEC);
    if (signals_caught < 0) return;
    auto* notifier = new QSocketNotifier(signals_caught, QSocketNotifier::Read, &hardware);
    QObject::connect(notifier, &QSocketNotifier::activated, &hardware, [&hardware] {
        for (const std::string& doubt : hardware.standDown()) qWarning("%s", doubt.c_str());
        for (const std::string& outlook : hardware.outlooks()) qWarning("%s", outlook.c_str());
        // A clean exit would remove the recovery file of any unsaved work.
        std::signal(SIGTERM, SIG_DFL);
        std::raise(SIGTERM);
    });
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        if (std::signal(signal, onSignal) == SIG_IGN) std::signal(signal, SIG_IGN);
    }
}

}  // namespace

int main(int argc, char** argv) {
    using namespace transect;
    // A file that reaches its size limit should give a message, not end the process.
    std::signal(SIGXFSZ, SIG_IGN);
    keepProjOffline();
    QCoreApplication::setOrganizationName("transect");
    QCoreApplication::setApplicationName("transect");
    QCoreApplication::setApplicationVersion(qt(version()));

    QCommandLineParser parser;
    parser.setApplicationDescription(
        "A workbench for mapping a field with robot teams and Gaussian processes.");
    parser.addPositionalArgument(
        "FILE", "A scenario, mission, study, raster, outline, survey or log.", "[FILE...]");
    parser.addOptions({{"example", "Open a built-in example.", "NAME"},
                       {"algorithm", "Choose the algorithm.", "NAME"},
                       {"load", "Run this file, and register its algorithms.", "FILE.py|FILE.so"},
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
        for (const QString& file : parser.values("load")) api::loadAlgorithms(file.toStdString());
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
    for (const QString& file : parser.values("load")) window.algorithmLoader().watch(file);
    if (QCoreApplication::arguments().size() == 1) window.welcome();
    holdOnSignals(*window.workspace().hardware);
    window.show();
    return QApplication::exec();
}
