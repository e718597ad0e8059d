#include "widgets/panels/model_form.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "widgets/panels/parameter_form.h"

namespace transect {
namespace {

std::string describePart(const Part& part) {
    std::vector<std::string> scales;
    if (std::isfinite(part.length_m)) scales.push_back(formatDistance(part.length_m) + " wide");
    if (std::isfinite(part.thickness_m))
        scales.push_back(formatDistance(part.thickness_m) + " thick");
    if (std::isfinite(part.duration_s))
        scales.push_back("lasting " + formatDuration(part.duration_s));
    std::string name = part.name;
    std::ranges::replace(name, '_', ' ');
    return scales.empty() ? name : fmt::format("{} ({})", name, joined(scales));
}

}  // namespace

std::string describeModel(const Prior& prior, std::size_t averaged) {
    const Kernel& kernel = prior.kernel;
    const std::string across =
        kernel.aspect == 1 ? "" : " by " + formatDistance(kernel.length_scale * kernel.aspect);
    return fmt::format("{}{}, length scale {}{}, signal variance {}, noise variance {}.",
                       averaged > 1
                           ? fmt::format("An average of {} models. The likeliest: ", averaged)
                           : "Kernel ",
                       kernel.family->name(), formatDistance(kernel.length_scale), across,
                       formatNumber(kernel.signal_var), formatNumber(prior.noise_var));
}

std::string describeModel(const FittedSurvey& survey) {
    const LearnedModel& learned = survey.learned;
    if (const KernelSum* sum = learned.richestSum()) {
        std::vector<std::string> parts;
        for (const Part& part : sum->parts) parts.push_back(describePart(part));
        return fmt::format("A sum of parts: {}.", joined(parts, "; "));
    }
    std::string text = describeModel(survey.typicalPrior(), learned.priors.size());
    if (learned.isLocal()) text += " The scales differ from place to place.";
    const Prior& likeliest = learned.priors.front().prior;
    if (const BroadPart& broad = likeliest.kernel.broad; broad.share > 0)
        text += fmt::format(" The field is a broad shape of about {}, with detail of about {}.",
                            formatDistance(broad.length * likeliest.kernel.length_scale),
                            formatDistance(likeliest.kernel.length_scale));
    if (likeliest.track.variance > 0)
        text += fmt::format(
            " Readings share an error along about {} of track, which is left out of the map.",
            formatDistance(likeliest.track.length_m));
    if (!learned.noise.factors.empty()) text += " Each file and robot has a noise of its own.";
    switch (learned.transform.kind()) {
        case Transform::Kind::Log: text += " The logarithm is modelled."; break;
        case Transform::Kind::Share: text += " The values are shares of a whole."; break;
        case Transform::Kind::Angle: text += " The values are directions."; break;
        case Transform::Kind::None: break;
    }
    if (learned.setting().shore)
        text += fmt::format(" The bank is about {} wide.",
                            formatDistance(learned.setting().bank_width_m));
    return text;
}

std::optional<ModelSpec> askForModel(QWidget* parent) {
    QDialog dialog(parent);
    dialog.setWindowTitle("Model");
    auto* form = new ParameterForm(priorParameters());
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    auto* layout = new QVBoxLayout(&dialog);
    layout->addWidget(form);
    layout->addWidget(buttons);
    if (dialog.exec() != QDialog::Accepted) return {};
    return ModelSpec::of(form->arguments());
}

}  // namespace transect
