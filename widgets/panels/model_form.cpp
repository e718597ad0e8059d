#include "widgets/panels/model_form.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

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
    std::string text = describeModel(survey.typicalPrior(), learned.priors.size());
    if (learned.isLocal()) text += " The scales differ from place to place.";
    if (learned.transform.isLog()) text += " The logarithm is modelled.";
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
