#include "widgets/figure/figure_dialog.h"

#include <QClipboard>
#include <QFileInfo>
#include <QGuiApplication>
#include <QRegularExpression>

#include "core/base/text.h"
#include "core/io/output_file.h"
#include "widgets/figure/video.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/job_bar.h"

namespace transect {
namespace {

constexpr const char* kFormats = "PDF (*.pdf);;SVG (*.svg);;PNG (*.png)";
constexpr QSize kPreviewMargins(24, 24);

Parameters pageParameters() {
    using P = Parameter;
    return {
        P::number("width_mm", "Width", "mm", 10, 3000, Page::kOneColumnMm, "The width on paper."),
        P::number("height_mm", "Height", "mm", 10, 3000, {}, "By default, what suits the figure."),
        P::number("dpi", "Resolution", "dpi", 10, 4800, 300.0,
                  "For PNG, and for the heat map inside a PDF or SVG."),
        P::number("font_pt", "Font size", "pt", 2, 72, 8.0, "Lines and markers scale with it.")};
}

}  // namespace

FigureDialog::FigureDialog(FigureSources sources, QWidget* parent)
    : QDialog(parent),
      sources_(std::move(sources)),
      view_(new QComboBox),
      page_(new ParameterForm(pageParameters())),
      range_(new ParameterForm({Parameter::number("least", "Colours from", "", -1e30, 1e30, {},
                                                  "Fixes the colour range."),
                                Parameter::number("most", "Colours to", "", -1e30, 1e30, {},
                                                  "Fixes the colour range.")})),
      layers_(new LayersPanel),
      times_(new QLineEdit),
      map_controls_(new QWidget),
      preview_(new QLabel),
      problem_(textLabel({}, "problem")),
      note_(textLabel({}, "note")) {
    setWindowTitle("Export a figure");
    for (const FigureSource& view : sources_.views) view_->addItem(view.title);
    view_->setCurrentText(sources_.first);
    view_->setObjectName("view");
    preview_->setObjectName("preview");
    preview_->setAlignment(Qt::AlignCenter);
    preview_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    resizeWithinScreen(*this, {940, 640});
    preview_->setStyleSheet("background: #7d848c");
    layers_->offerPartsOf(sources_.scene, false);

    auto* sides = new QHBoxLayout;
    auto* controls = new QWidget;
    controls->setLayout(makeControls());
    QWidget* scrolled = scrolling(controls);
    scrolled->setFixedWidth(320);
    sides->addWidget(scrolled);
    sides->addWidget(preview_, 1);
    auto* layout = new QVBoxLayout(this);
    layout->addLayout(sides, 1);
    for (QWidget* widget :
         std::initializer_list<QWidget*>{problem_, note_, new JobBar(job_, "Drawing")})
        layout->addWidget(widget);
    layout->addLayout(makeButtons());

    redraw_.setSingleShot(true);
    redraw_.setInterval(30);
    const auto soon = [this] { redraw_.start(); };
    connect(&redraw_, &QTimer::timeout, this, &FigureDialog::preview);
    connect(view_, &QComboBox::currentIndexChanged, this, &FigureDialog::showSource);
    connect(page_, &ParameterForm::edited, this, soon);
    connect(range_, &ParameterForm::edited, this, soon);
    connect(layers_, &LayersPanel::changed, this, soon);
    connect(times_, &QLineEdit::textChanged, this, soon);
    connect(&job_, &LatestJob::failed, this,
            [this](const QString& message) { showText(problem_, asSentence(message)); });
    showSource();
}

QLayout* FigureDialog::makeControls() {
    QHBoxLayout* presets = rowOf({});
    for (const auto& [text, width_mm] :
         {std::pair{"One column", Page::kOneColumnMm}, {"Two columns", Page::kTwoColumnsMm}}) {
        auto* button = new QPushButton(text);
        button->setAutoDefault(false);
        presets->addWidget(button);
        connect(button, &QPushButton::clicked, this, [this, width = width_mm] {
            Settings settings = page_->settings();
            settings["width_mm"] = width;
            page_->setSettings(settings);
            redraw_.start();
        });
    }
    times_->setObjectName("times");
    times_->setPlaceholderText("such as 5:00, 50 %, 100 %");
    times_->setToolTip(
        plainToolTip("Makes a strip of panels at these times: seconds, m:ss, h:mm:ss, or a share "
                     "of the mission."));
    times_->setEnabled(sources_.sceneAt != nullptr);
    layers_->layout()->setContentsMargins({});
    QFormLayout* maps = compactForm(map_controls_);
    maps->addRow(layers_);
    maps->addRow(range_);
    maps->addRow("Panels at", times_);

    QFormLayout* form = compactForm();
    form->setVerticalSpacing(8);
    form->addRow("&View", view_);
    form->addRow(presets);
    form->addRow(page_);
    form->addRow(map_controls_);
    page_->setFixedWidth(290);
    return form;
}

QLayout* FigureDialog::makeButtons() {
    QHBoxLayout* row = rowOf({});
    const auto add = [&](const QString& text, const std::function<void()>& action) {
        auto* button = new QPushButton(text);
        button->setAutoDefault(false);
        row->addWidget(button);
        connect(button, &QPushButton::clicked, this, action);
        return button;
    };
    add("&Copy", [this] {
        attempt("Copied to the clipboard.", [this] {
            QGuiApplication::clipboard()->setImage(renderFigure(figureOf(source()), page()));
        });
    })->setObjectName("copy");
    numbers_ = add("&Numbers…", [this] {
        exportNumbers(askSavePath(this, "Export the plot's numbers", "plot.csv", "Table (*.csv)"));
    });
    video_ = add("Vi&deo…", [this] {
        exportVideo(askSavePath(this, "Export a video", "mission.mp4",
                                "MP4 (*.mp4);;WebM (*.webm);;GIF (*.gif)"));
    });
    if (!hasFfmpeg()) video_->setToolTip("Install ffmpeg to export videos");
    add("Export &all views…",
        [this] { exportAll(askSavePath(this, "Export all views", "figure", kFormats)); });
    row->addStretch();
    add("Close", [this] { reject(); });
    add("&Export…", [this] {
        exportTo(askSavePath(this, "Export the figure", "figure",
                             source().title == "3D" ? "PNG (*.png)" : kFormats));
    })->setObjectName("primary");
    return row;
}

void FigureDialog::showSource() {
    const FigureSource& view = source();
    map_controls_->setEnabled(view.map.has_value());
    numbers_->setEnabled(view.plot.has_value());
    video_->setEnabled(view.map && view.panels.empty() && sources_.sceneAt && hasFfmpeg());
    if (view.map) layers_->setMapStyle(*view.map);
    range_->setSettings({});
    redraw_.start();
}

Page FigureDialog::page() const {
    const Arguments arguments = page_->arguments();
    return {arguments.number("width_mm"), arguments.optional("height_mm"), arguments.number("dpi"),
            arguments.number("font_pt")};
}

MapStyle FigureDialog::mapStyle() const {
    MapStyle style = layers_->mapStyle();
    const Arguments given = range_->arguments();
    if (!given.optional("least") && !given.optional("most")) return style;
    const Range usual = heatOf(sources_.scene, style).range;
    style.range = {given.optional("least").value_or(usual.min),
                   given.optional("most").value_or(usual.max)};
    if (!(style.range->min < style.range->max))
        fail("the colour range must rise from its first value to its second");
    return style;
}

std::vector<double> FigureDialog::stripTimes() const {
    std::vector<double> times_s;
    for (const QString& part :
         times_->text().split(QRegularExpression("[,;]"), Qt::SkipEmptyParts)) {
        const std::string text = part.trimmed().toStdString();
        if (text.empty()) continue;
        const std::optional<double> time_s =
            text.ends_with('%')
                ? parseNumber(trimmed(text.substr(0, text.size() - 1))).value_or(-1) / 100 *
                      sources_.duration_s
                : parseDuration(text);
        if (!time_s || *time_s < 0 || *time_s > sources_.duration_s + 1)
            fail("{} is not a time from 0 to {}", inQuotes(text),
                 formatDuration(sources_.duration_s));
        times_s.push_back(*time_s);
    }
    return times_s;
}

Figure FigureDialog::figureOf(const FigureSource& view) const {
    if (view.plot) return plotFigure(*view.plot);
    if (!view.map) return view.other();
    const std::vector<double> times_s = stripTimes();
    std::vector<MapPanel> panels = view.panels;
    if (panels.empty())
        panels = times_s.empty() ? std::vector<MapPanel>{{sources_.scene}}
                                 : panelsAt(sources_.sceneAt, times_s);
    return mapFigure(std::move(panels), &view == &source() ? mapStyle() : *view.map);
}

bool FigureDialog::attempt(const QString& done, const std::function<void()>& work) {
    try {
        work();
        problem_->hide();
        showText(note_, done);
        return true;
    } catch (const std::exception& error) {
        note_->hide();
        showText(problem_, asSentence(qt(error.what())));
        return false;
    }
}

void FigureDialog::preview() {
    attempt({}, [this] {
        const QSize room = (preview_->size() - kPreviewMargins).expandedTo(kPreviewMargins);
        Page small = page();
        small.dpi = std::max(10.0, room.width() * devicePixelRatioF() * 25.4 / small.width_mm);
        QImage image =
            renderFigure(figureOf(source()), small)
                .scaled(room * devicePixelRatioF(), Qt::KeepAspectRatio, Qt::SmoothTransformation);
        image.setDevicePixelRatio(devicePixelRatioF());
        preview_->setPixmap(QPixmap::fromImage(image));
    });
}

bool FigureDialog::exportTo(const QString& path) {
    return !path.isEmpty() && attempt("Wrote " + path, [&] {
        refuseInput(path.toStdString(), sources_.inputs);
        writeFigure(figureOf(source()), page(), path.toStdString());
    });
}

bool FigureDialog::exportAll(const QString& path) {
    const QFileInfo pattern(path);
    return !path.isEmpty() &&
           attempt(QString("Wrote %1 figures to %2").arg(sources_.views.size()).arg(pattern.path()),
                   [&] {
                       for (const FigureSource& view : sources_.views) {
                           const Figure figure = figureOf(view);
                           const QString name = view.title.toLower()
                                                    .replace(QRegularExpression("[^a-z0-9]+"), " ")
                                                    .trimmed()
                                                    .replace(' ', '-');
                           const std::string file =
                               QString("%1/%2-%3.%4")
                                   .arg(pattern.path(), pattern.completeBaseName(), name,
                                        figure.only_png ? "png" : pattern.suffix())
                                   .toStdString();
                           refuseInput(file, sources_.inputs);
                           writeFigure(figure, page(), file);
                       }
                   });
}

bool FigureDialog::exportNumbers(const QString& path) {
    Warnings copies;
    const bool wrote = !path.isEmpty() && attempt({}, [&] {
        copies = clearToWrite(path.toStdString(), sources_.inputs);
        source().plot.value().writeCsv(path.toStdString());
    });
    if (wrote) showText(note_, "Wrote " + path + ". " + qt(joined(copies, " ")));
    return wrote;
}

void FigureDialog::resizeEvent(QResizeEvent* /*event*/) {
    redraw_.start();
}

void FigureDialog::requireNoVideo() const {
    if (job_.isBusy()) fail("a video is still being written; wait for it, or press Cancel");
}

void FigureDialog::reject() {
    if (attempt({}, [this] { requireNoVideo(); })) QDialog::reject();
}

void FigureDialog::exportVideo(const QString& path) {
    if (path.isEmpty()) return;
    attempt({}, [&] {
        requireNoVideo();
        job_.start(
            [sources = sources_, style = mapStyle(), sheet = page(),
             file = path.toStdString()](const Progress& progress) {
                writeMissionVideo(sources.sceneAt, sources.duration_s, style, sheet, file,
                                  progress);
                return true;
            },
            [this, path](bool) { showText(note_, "Wrote " + path); });
    });
}

}  // namespace transect
