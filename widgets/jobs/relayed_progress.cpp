#include "widgets/jobs/relayed_progress.h"

#include <QElapsedTimer>

#include <atomic>
#include <memory>

#include "widgets/style/theme.h"

namespace transect {

Progress relayedProgress(QObject& receiver, std::function<void(const QString&, double)> tell,
                         std::function<bool()> goes_on) {
    constexpr qint64 kLeastGapMs = 50;
    QElapsedTimer clock;
    clock.start();
    return Progress([&receiver, tell = std::move(tell), goes_on = std::move(goes_on), clock,
                     told_ms = std::make_shared<std::atomic<qint64>>(0)](std::string_view stage,
                                                                         double fraction) {
        if (clock.elapsed() - *told_ms > kLeastGapMs) {
            *told_ms = clock.elapsed();
            QMetaObject::invokeMethod(&receiver,
                                      [tell, text = qt(stage), fraction] { tell(text, fraction); });
        }
        return goes_on();
    });
}

}  // namespace transect
