#include "widgets/panels/model_file_row.h"

#include <QFileDialog>

#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {

ModelFileRow::ModelFileRow(QWidget* parent) : QWidget(parent) {
    auto* save = new QPushButton("Save model…");
    learn_->setText("Learn again");
    setLayout(rowOf({save, use_, learn_, nullptr}));
    layout()->setContentsMargins({});
    connect(save, &QPushButton::clicked, this, [this] {
        emit saveRequested(askSavePath(this, "Save the model", "model.json", "Model (*.json)"));
    });
    connect(use_, &QPushButton::clicked, this, [this] {
        const QString path =
            QFileDialog::getOpenFileName(this, "Use a saved model", {}, "Model (*.json)");
        if (!path.isEmpty()) use(path);
    });
    connect(learn_, &QPushButton::clicked, this, [this] { use({}); });
}

void ModelFileRow::setScenario(const Scenario& scenario) {
    scenario_ = scenario;
    const std::string& file = scenario.fieldwork.model_file;
    use_->setVisible(file.empty());
    learn_->setVisible(!file.empty());
    learn_->setToolTip(qt("The model is now that of " + file).toHtmlEscaped());
}

void ModelFileRow::use(const QString& path) {
    Scenario changed = scenario_;
    changed.fieldwork.model_file = path.toStdString();
    emit edited(changed, path.isEmpty() ? "Learn the model" : "Use a saved model");
}

}  // namespace transect
