#include "widgets/figure/video.h"

#include <QPainter>
#include <QProcess>
#include <QStandardPaths>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/io/input_file.h"
#include "core/io/output_file.h"
#include "widgets/style/theme.h"

namespace transect {

bool hasFfmpeg() {
    return !QStandardPaths::findExecutable("ffmpeg").isEmpty();
}

const std::vector<std::string>& videoExtensions() {
    static const std::vector<std::string> extensions{".mp4", ".webm", ".gif"};
    return extensions;
}

void writeMissionVideo(const std::function<Scene(double)>& sceneAt, double duration_s,
                       MapStyle style, Page page, const std::filesystem::path& path,
                       const Progress& progress) {
    constexpr int kFrames = 250;
    const bool is_falling =
        style.kind == FieldKind::Variance || style.kind == FieldKind::Uncertainty;
    if (!style.range)
        style.range = heatOf(sceneAt(duration_s * (is_falling ? 0.15 : 1)), style).range;
    const auto panelAt = [&](int frame) {
        return panelsAt(sceneAt, {duration_s * frame / (kFrames - 1)}).front();
    };
    writeVideo(panelAt, kFrames, style, page, path, progress);
}

void writeVideo(const std::function<MapPanel(int)>& panelAt, int frames, const MapStyle& style,
                Page page, const std::filesystem::path& path, const Progress& progress) {
    constexpr int kSeconds = 10;
    const QString rate = QString::number(std::clamp(frames / kSeconds, 2, 25));
    page.dpi = std::min(page.dpi, 1920 * 25.4 / page.width_mm);
    const auto frameAt = [&](int frame) {
        return renderFigure(mapFigure({panelAt(frame)}, style), page);
    };
    checkOutput(path, videoExtensions());
    if (!hasFfmpeg()) fail("a video needs ffmpeg, which is not installed");
    PendingFile pending(path);
    const QSize size = frameAt(frames - 1).size();
    QStringList arguments{"-v",   "error",    "-y",
                          "-f",   "rawvideo", "-pix_fmt",
                          "bgr0", "-s",       QString("%1x%2").arg(size.width()).arg(size.height()),
                          "-r",   rate,       "-i",
                          "-"};
    // Players want this colour layout, and it wants even sides.
    if (extensionOf(path) != ".gif")
        arguments << "-vf"
                  << "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white"
                  << "-pix_fmt"
                  << "yuv420p";
    QProcess ffmpeg;
    ffmpeg.start("ffmpeg", arguments << "file:" + qt(pending.path().string()));
    for (int frame = 0; frame < frames && ffmpeg.waitForStarted(); ++frame) {
        progress.report("Encoding the video", real(frame) / frames);
        QImage canvas(size, QImage::Format_RGB32);
        canvas.fill(Qt::white);
        QPainter(&canvas).drawImage(canvas.rect(), frameAt(frame));
        ffmpeg.write(reinterpret_cast<const char*>(canvas.constBits()), canvas.sizeInBytes());
        while (ffmpeg.bytesToWrite() > 0 && ffmpeg.waitForBytesWritten()) continue;
    }
    ffmpeg.closeWriteChannel();
    ffmpeg.waitForFinished(-1);
    if (ffmpeg.error() == QProcess::FailedToStart || ffmpeg.exitStatus() != QProcess::NormalExit ||
        ffmpeg.exitCode() != 0) {
        fail("{}: ffmpeg failed: {}", path.string(),
             ffmpeg.readAllStandardError().trimmed().right(300).toStdString());
    }
    pending.commit();
}

}  // namespace transect
