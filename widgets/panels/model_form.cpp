#include "widgets/panels/model_form.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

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

std::optional<ModelSpec> askForModel(QWidget* parent) {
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
    return ModelSpec::of(form->arguments());
}

}  // namespace transect
