#include "widgets/panels/model_form.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

const Parameters& modelParameters() {
    using P = Parameter;
    static const Parameters parameters{
        P::choice("kernel", "Kernel", {"auto", "se", "matern52", "matern32", "exponential"},
                  "How smooth the field is, from se (very) to exponential (rough)."),
        P::choice("anisotropy", "Anisotropy", {"auto", "off", "on"},
                  "Whether to learn a direction with a longer length scale."),
        P::number("length_scale", "Length scale", "m", 1e-6, 1e9, {},
                  "How far apart two places still resemble each other.", "learned"),
        P::number("signal_var", "Signal variance", "", 1e-30, 1e30, {},
                  "The field's prior variance.", "learned"),
        P::number("noise_var", "Noise variance", "", 0, 1e30, {}, "The variance of a reading.",
                  "learned"),
        P::number("mean", "Mean", "", -1e30, 1e30, {}, "The field's prior mean.", "learned"),
    };
    return parameters;
}

ModelOptions modelOptionsOf(const Arguments& arguments) {
    ModelOptions options{{},
                         arguments.optional("length_scale"),
                         arguments.optional("signal_var"),
                         arguments.optional("noise_var"),
                         arguments.optional("mean")};
    if (arguments.choice("kernel") != "auto")
        options.family = &covarianceNamed(arguments.choice("kernel"));
    const std::string& anisotropy = arguments.choice("anisotropy");
    options.anisotropy = anisotropy == "on"    ? Anisotropy::On
                         : anisotropy == "off" ? Anisotropy::Off
                                               : Anisotropy::Auto;
    return options;
}

std::string describeModel(const PriorMixture& priors) {
    const Prior& prior = priors.front().prior;
    const Kernel& kernel = prior.kernel;
    const std::string across =
        kernel.aspect == 1 ? "" : " by " + formatDistance(kernel.length_scale * kernel.aspect);
    return fmt::format("{}{}, length scale {}{}, signal variance {}, noise variance {}.",
                       priors.size() > 1
                           ? fmt::format("An average of {} models. The likeliest: ", priors.size())
                           : "Kernel ",
                       kernel.family->name(), formatDistance(kernel.length_scale), across,
                       formatNumber(kernel.signal_var), formatNumber(prior.noise_var));
}

std::optional<ModelOptions> askForModel(QWidget* parent) {
    QDialog dialog(parent);
    dialog.setWindowTitle("Model");
    auto* form = new ParameterForm(modelParameters());
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    auto* layout = new QVBoxLayout(&dialog);
    layout->addWidget(form);
    layout->addWidget(buttons);
    if (dialog.exec() != QDialog::Accepted) return {};
    return modelOptionsOf(form->arguments());
}

}  // namespace transect
