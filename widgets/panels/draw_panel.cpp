#include "widgets/panels/draw_panel.h"

#include <QFileDialog>
#include <QToolButton>

#include "core/geo/region_ops.h"
#include "core/io/geodata/outline_file.h"
#include "widgets/panels/forms.h"
#include "widgets/tools/drawing_tools.h"

namespace transect {
namespace {

struct ToolEntry {
    const char* name;
    const char* hint;
    std::optional<ShapeKind> makes;
};

constexpr const char* kOutlineKeys =
    " End with a double click or Enter; Backspace takes a vertex back.";
constexpr std::array<ToolEntry, 10> kTools{{
    {"Pan", "Drag to move the map. With any tool, the right button pans and the wheel zooms.", {}},
    {"Edit",
     "Drag a vertex, a robot's start, the depot or a blob's handles. Click an edge to add a "
     "vertex; Delete removes the one under the pointer.",
     {}},
    {"Brush", "Drag to paint. A running mission feels each stroke as you let go.",
     ShapeKind::Stroke},
    {"Blob", "Click, or drag out the radius. Stretch and turn it with Edit.", ShapeKind::Blob},
    {"Front", "Click along a line: the field rises on its left.", ShapeKind::Front},
    {"Polygon", "Click the corners of a patch to fill.", ShapeKind::Polygon},
    {"Boundary", "Click the corners of a new outline.", {}},
    {"Keep-out", "Click the corners of a place to stay out of.", {}},
    {"Measure", "Drag to measure a distance and bearing.", {}},
    {"Profile", "Drag a line to plot the truth, the mean and its ±2σ band along it.", {}},
}};
const std::vector<std::string> kModes{"add", "subtract", "set", "smooth"};

Parameters parametersFor(std::optional<ShapeKind> kind) {
    using P = Parameter;
    if (!kind) return {};
    const bool is_brush = kind == ShapeKind::Stroke;
    const bool is_edged = kind == ShapeKind::Front || kind == ShapeKind::Polygon;
    Parameters list{P::choice("mode", "Mode", {kModes.begin(), kModes.end() - (is_brush ? 0 : 1)},
                              "How it changes what is there."),
                    P::number("value", "Strength", "", -1e30, 1e30, {},
                              "The height to add or set, or a share for smoothing. By default, one "
                              "that suits the field.")};
    if (kind != ShapeKind::Picture)
        list.push_back(P::number("size_m", is_edged ? "Edge width" : "Radius", "m", 1e-6, 1e8, {},
                                 "By default, one that suits the area."));
    if (is_brush)
        list.push_back(P::number("softness", "Softness", "", 0, 1, 0.8,
                                 "The share of the radius over which the brush fades."));
    if (kind == ShapeKind::Blob) {
        list.push_back(P::number("east_mps", "Velocity east", "m/s", -1e3, 1e3, 0.0,
                                 "A moving blob bounces inside the area's bounds."));
        list.push_back(P::number("north_mps", "Velocity north", "m/s", -1e3, 1e3, 0.0,
                                 "A moving blob bounces inside the area's bounds."));
    }
    return list;
}

/// A new outline may leave robots on land. They go back to the default start instead of blocking
/// it.
void dropStranded(Scenario& scenario, const Project& project) {
    const Frame& frame = project.frame();
    Findings said_later;
    std::vector<Polygon> keep_outs;
    for (const Ring& ring : scenario.keep_outs) keep_outs.push_back({ring, {}});
    const Region outline = scenario.boundary.empty()
                               ? project.world->setup.area
                               : placePolygons(scenario.boundary, frame, "", said_later);
    const Region water = difference(outline, placePolygons(keep_outs, frame, "", said_later));
    if (std::erase_if(scenario.starts, [&](Point p) { return !water.contains(frame.toLocal(p)); }) >
        0)
        scenario.settings["fleet.robots"] = real(project.world->setup.robots());
    if (scenario.depot && !water.contains(frame.toLocal(*scenario.depot))) scenario.depot.reset();
}

}  // namespace

DrawPanel::DrawPanel(MapCanvas& canvas, QWidget* parent)
    : QWidget(parent),
      canvas_(canvas),
      target_(new QComboBox),
      hint_(textLabel({}, "note")),
      form_(new ParameterForm) {
    target_->addItems({"The true field", "The density: what matters"});
    target_->setObjectName("target");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(10, 8, 10, 8);
    QFormLayout* target = compactForm();
    target->addRow("Draw on", target_);
    layout->addLayout(target);
    layout->addLayout(makeToolButtons());
    layout->addWidget(hint_);
    layout->addWidget(form_);
    layout->addLayout(makeActions());
    layout->addStretch();
    connect(&tools_, &QButtonGroup::idToggled, this, [this](int, bool on) {
        if (on) useTool();
    });
    connect(target_, &QComboBox::currentIndexChanged, this, &DrawPanel::useTool);
    connect(form_, &ParameterForm::edited, this, &DrawPanel::changeSetting);
}

QLayout* DrawPanel::makeToolButtons() {
    auto* grid = new QGridLayout;
    grid->setSpacing(1);
    for (int i = 0; i < std::ssize(kTools); ++i) {
        auto* button = new QToolButton;
        button->setText(kTools[i].name);
        button->setObjectName(button->text().toLower());
        button->setIcon(icon(qPrintable(button->objectName())));
        button->setIconSize({22, 22});
        button->setToolTip(plainToolTip(kTools[i].hint));
        button->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
        button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        button->setAutoRaise(true);
        button->setCheckable(true);
        button->setChecked(i == 2);
        tools_.addButton(button, i);
        grid->addWidget(button, i / 4, i % 4);
    }
    return grid;
}

QLayout* DrawPanel::makeActions() {
    auto* random = new QPushButton("Add a random field");
    auto* length =
        new ParameterForm({Parameter::number("length_scale_m", "Its length scale", "m", 1e-6, 1e8,
                                             {}, "By default, about a tenth of the area's size.")});
    auto* picture = new QPushButton("Import a picture…");
    auto* background = new QPushButton("Image underneath…");

    random->setObjectName("random");
    connect(random, &QPushButton::clicked, this, [this, length] {
        Scenario scenario = project_.scenario;
        Shape shape{.kind = ShapeKind::Random,
                    .value = newShape(ShapeKind::Random).value / 3,
                    .seed = real(shapesOf(scenario).size() + 1)};
        shape.length_m = length->arguments()
                             .optional("length_scale_m")
                             .value_or(roundStepBelow(project_.world->setup.scaleM() / 7));
        add(shape, "Add a random field");
    });
    connect(picture, &QPushButton::clicked, this, [this] {
        addPicture(QFileDialog::getOpenFileName(this, "Import a picture", {},
                                                "Pictures (*.png *.jpg *.jpeg *.tif *.tiff)"));
    });
    connect(background, &QPushButton::clicked, this, [this] {
        const QString path = QFileDialog::getOpenFileName(this, "Choose a georeferenced image", {},
                                                          "Images (*.tif *.tiff *.mbtiles)");
        if (!path.isEmpty()) setBackground(path);
    });
    connect(no_background_, &QPushButton::clicked, this, [this] { setBackground({}); });
    connect(current_, &QPushButton::clicked, this, [this] {
        Scenario scenario = project_.scenario;
        if (std::exchange(scenario.current_file, {}).empty())
            scenario.current_file =
                QFileDialog::getOpenFileName(this, "Choose a file of the water's velocity", {},
                                             "NetCDF (*.nc *.nc4 *.cdf)")
                    .toStdString();
        if (scenario != project_.scenario) emit edited(scenario, "Change the current");
    });
    connect(clear_, &QPushButton::clicked, this, [this] {
        Scenario scenario = project_.scenario;
        shapesOf(scenario).clear();
        commit(std::move(scenario), "Clear the shapes");
    });
    auto* grid = new QGridLayout;
    grid->setContentsMargins(0, 8, 0, 0);
    grid->setSpacing(5);
    grid->addWidget(random, 0, 0, 1, 2);
    grid->addWidget(length, 1, 0, 1, 2);
    int place = 4;
    for (QPushButton* button : {picture, clear_, background, no_background_, current_}) {
        grid->addWidget(button, place / 2, place % 2);
        ++place;
    }
    return grid;
}

void DrawPanel::addPicture(const QString& path) {
    if (path.isEmpty()) return;
    const Box& bounds = project_.world->setup.area.bounds();
    add({.kind = ShapeKind::Picture,
         .points = {bounds.min, bounds.max},
         .value = newShape(ShapeKind::Picture).value,
         .file = path.toStdString()},
        "Import a picture");
}

void DrawPanel::setBackground(const QString& path) {
    Scenario scenario = project_.scenario;
    scenario.background = path.toStdString();
    emit edited(scenario, "Change the image underneath");
}

void DrawPanel::setProject(const Project& project) {
    project_ = project;
    Scenario scenario = project.scenario;
    if (selected_ >= std::ssize(shapesOf(scenario))) selected_ = -1;
    showSettings();
}

void DrawPanel::useTool() {
    const int id = tools_.checkedId();
    const QString name = tools_.button(id)->objectName();
    const QStringList outlined{"front", "polygon", "boundary", "keep-out"};
    canvas_.setTool(nullptr);
    tool_ = name == "edit"      ? editTool(*this)
            : name == "brush"   ? brushTool(*this)
            : name == "blob"    ? blobTool(*this)
            : name == "measure" ? lineTool({})
            : name == "profile" ? lineTool([this](const Segment& line) { emit profileDrawn(line); })
            : outlined.contains(name)
                ? outlineTool(*this, static_cast<Outlined>(outlined.indexOf(name)))
                : nullptr;
    if (isVisible()) canvas_.setTool(tool_.get());
    hint_->setText(QString(kTools[id].hint) + (outlined.contains(name) ? kOutlineKeys : ""));
    select(-1);
    if (isVisible() && (kTools[id].makes || name == "edit"))
        emit fieldWanted(drawsDensity() ? FieldKind::Density : FieldKind::Truth);
}

void DrawPanel::showEvent(QShowEvent* /*event*/) {
    useTool();
}
void DrawPanel::hideEvent(QHideEvent* /*event*/) {
    canvas_.setTool(nullptr);
}

void DrawPanel::select(int shape) {
    selected_ = shape;
    showSettings();
}

void DrawPanel::showSettings() {
    const std::optional<FieldSpec>& drawn =
        drawsDensity() ? project_.scenario.density : project_.scenario.field;
    clear_->setEnabled(drawn && !drawn->shapes.empty());
    current_->setText(project_.scenario.current_file.empty() ? "Current from a file…"
                                                             : "Drop the current");
    no_background_->setEnabled(!project_.scenario.background.empty());
    Scenario scenario = project_.scenario;
    const Shape* shape = selected_ >= 0 ? &shapesOf(scenario)[selected_] : nullptr;
    const std::optional<ShapeKind> kind = shape ? shape->kind : kTools[tools_.checkedId()].makes;
    if (form_kind_ != kind) {
        form_kind_ = kind;
        form_->setParameters(parametersFor(kind));
    }
    if (!shape) return form_->setSettings(chosen_);
    form_->setSettings({{"mode", kModes[static_cast<std::size_t>(shape->blend)]},
                        {"value", shape->value},
                        {"size_m", std::round(shape->size_m * 1000) / 1000},
                        {"east_mps", shape->velocity_mps.x},
                        {"north_mps", shape->velocity_mps.y}});
}

void DrawPanel::changeSetting(const std::string& name, const Value& value) {
    if (selected_ < 0) return store(chosen_, name, value);
    Scenario scenario = project_.scenario;
    Shape& shape = shapesOf(scenario)[selected_];
    shape = withSettings(shape, form_->settings());
    commit(std::move(scenario), "Change a shape");
}

Shape DrawPanel::withSettings(Shape shape, const Settings& settings) const {
    const auto number = [&](const char* name, double fallback) {
        return settings.contains(name) ? std::get<double>(settings.at(name)) : fallback;
    };
    if (settings.contains("mode"))
        shape.blend = static_cast<Blend>(std::ranges::find(kModes, toText(settings.at("mode"))) -
                                         kModes.begin());
    if (shape.blend == Blend::Smooth && shape.kind != ShapeKind::Stroke) shape.blend = Blend::Add;
    shape.value = number("value", shape.blend == Blend::Smooth ? 1 : shape.value);
    shape.size_m = number("size_m", shape.size_m);
    if (shape.kind == ShapeKind::Stroke) shape.softness = number("softness", 0.8);
    if (shape.kind == ShapeKind::Blob)
        shape.velocity_mps = {number("east_mps", 0), number("north_mps", 0)};
    if (shape.moves() && shape.blend == Blend::Set) shape.blend = Blend::Add;
    return shape;
}

Shape DrawPanel::newShape(ShapeKind kind) const {
    const Setup& setup = project_.world->setup;
    const bool is_edged = kind == ShapeKind::Front || kind == ShapeKind::Polygon;
    // The sensor's noise says what size the field's values have.
    const double usual = drawsDensity() || setup.sensor.noise_sd == 0
                             ? 10
                             : roundStepBelow(50.01 * setup.sensor.noise_sd);
    return withSettings(
        {.kind = kind,
         .value = usual,
         .size_m = roundStepBelow(setup.area.bounds().longerSide() / (is_edged ? 20 : 8) * 1.01)},
        chosen_);
}

void DrawPanel::commit(Scenario scenario, const QString& what) {
    if (scenario.boundary != project_.scenario.boundary ||
        scenario.keep_outs != project_.scenario.keep_outs)
        dropStranded(scenario, project_);
    if (scenario.boundary != project_.scenario.boundary)
        scenario.fieldwork.has_stand_in_area = false;
    // An outline drawn over a file's keeps that file's coordinate system.
    if (scenario.area_file != project_.scenario.area_file && scenario.crs.empty())
        scenario.crs = project_.frame().crs().definition();
    emit edited(scenario, what);
}

}  // namespace transect
