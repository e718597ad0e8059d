// The welcome page's jobs, as someone who is new does them.
#include <QFileDialog>
#include <QListWidget>

#include "app/gui/recent_files.h"
#include "tests/made_surveys.h"
#include "tests/window/project_window.h"
#include "widgets/canvas/map_key.h"
#include "widgets/panels/form_dialog.h"
#include "widgets/panels/job_bar.h"

class WelcomeTest : public QObject, private ProjectWindow {
    Q_OBJECT

    static bool isOnShow(const QWidget* widget) { return !widget->visibleRegion().isEmpty(); }

    /// Readings on lanes across 200 m by 50 m.
    QString writeLanes(const std::string& name, double depth_m, double later_s = 0) {
        const auto bed = [=](Point p) { return depth_m + p.x / 50; };
        const std::vector<RawSample> dense = laneReadings(bed, 6, 0.02);
        std::vector<RawSample> readings;
        for (std::size_t i = 0; i < dense.size(); i += 6) {
            readings.push_back(dense[i]);
            readings.back().time_s += later_s;
        }
        std::filesystem::create_directories(
            std::filesystem::path(folder_.path(name)).parent_path());
        return qt(folder_.write(name, tableOf(readings)).name());
    }
    /// The same water, and a pond that no boat can reach from it.
    QString writeOutline() {
        return qt(folder_
                      .write("pond.wkt",
                             "MULTIPOLYGON (((0 0, 200 0, 200 50, 0 50, 0 0)), "
                             "((220 0, 240 0, 240 20, 220 20, 220 0)))")
                      .name());
    }
    void pressOwn(const QString& job) {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        window_->welcome();
        click(*window_->findChild<QWidget*>(job), "own");
    }
    /// The next file dialog chooses that file, or without one is cancelled.
    void answerFileDialog(const QString& path) {
        QTimer::singleShot(0, this, [this, path] {
            auto* dialog = window_->findChild<QFileDialog*>();
            REQUIRE(dialog);
            if (path.isEmpty()) return dialog->reject();
            dialog->findChild<QLineEdit*>("fileNameEdit")->setText(path);
            static_cast<QDialog*>(dialog)->accept();
        });
    }

private slots:
    void initTestCase() {
        isolateSettings(folder_);
        QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    }
    void init() { start(); }
    void cleanup() {
        keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void theFirstPageLeadsToAnExampleAndBackToARecentFile() {
        const QString path = qt(folder_.path("farm.json"));
        window_->files().openExample("farm");
        window_->document().save(path);
        window_->files().open({path});
        WAIT_FOR(!recentPicture(path).isNull());
        window_->welcome();
        QCoreApplication::processEvents();
        QVERIFY(!isOnShow(views().pages) && !isOnShow(views().canvas));
        keepPicture(*window_, "welcome");
        click(*window_->findChild<QWidget*>("Watch robots explore"), "primary");
        WAIT_FOR(playback().snapshot().time_s > 0);
        QVERIFY(isOnShow(views().pages) && isOnShow(views().canvas) && isOnShow(views().plots));

        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        window_->welcome();
        auto* recent = window_->findChild<QListWidget*>("recent");
        emit recent->itemActivated(recent->item(0));
        WAIT_FOR(window_->document().path() == path && isOnShow(views().canvas));
    }

    void theFirstPageLeadsToADrawingAndToAChange() {
        window_->welcome();
        click(*window_->findChild<QWidget*>("Draw a scenario"), "primary");
        WAIT_FOR(views().showsPage(views().draw) && isOnShow(views().canvas));
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        window_->welcome();
        click(*window_->findChild<QWidget*>("Compare two surveys"), "primary");
        WAIT_FOR(views().survey->answers().keeper().change() != nullptr);
        WAIT_FOR(views().canvas->scene().quantity.name == "Change");
        const std::vector<KeyEntry> key =
            keyOf(views().canvas->scene(), views().canvas->mapStyle());
        QCOMPARE(std::ranges::count(key, "No significant change", &KeyEntry::text), 1);
    }

    void aSurveyIsNotWarnedOfWhereRobotsStart() {
        answerFileDialog(writeLanes("lanes.csv", 2));
        pressOwn("Map my survey");
        acceptImport();
        drop({writeOutline()});
        awaitMap();
        QVERIFY(!project().scenario.area_file.empty());
        QCOMPARE(views().notice->text(), "");
        views().showPage(views().scenario);
        VERIFY_MENTIONS(views().notice->text().toStdString(), "where the robots start");
    }

    void twoSurveysOfOnesOwnAreComparedInTheOrderThatWasChosen() {
        // Their names are in the other order, and they lie in different folders.
        const QString earlier = writeLanes("spring/lanes.csv", 3);
        const QString later = QFileInfo(writeLanes("autumn/lanes.csv", 2, 1.5e7)).path();
        pressOwn("Compare two surveys");
        auto* dialog = window_->findChild<FormDialog*>();
        QCOMPARE(dialog->focusWidget()->objectName(), "Earlier survey");
        dialog->findChild<QLineEdit*>("Earlier survey")->setText(earlier);
        dialog->accept();
        VERIFY_MENTIONS(dialog->findChild<QLabel*>("problem")->text().toStdString(),
                        "later survey");
        dialog->findChild<QLineEdit*>("Later survey")->setText(later);
        dialog->accept();
        acceptImport();
        WAIT_FOR(views().canvas->isUpToDate());
        VERIFY_NEAR(views().canvas->heat().raster->at({100, 25}), -1, 0.1);
    }

    void aLongSaveShowsItsProgressAndCanBeCancelled() {
        views().saves->add({folder_.path("endless.pdf")}, [](const Progress& progress) -> Warnings {
            for (;; QThread::msleep(10)) progress.report("Page 2", 0.5);
        });
        auto* activity = window_->findChild<QWidget*>("activity");
        WAIT_FOR(isOnShow(activity));
        QCOMPARE(activity->findChild<QLabel*>()->text(), "Saving · Page 2");
        click(*activity, "cancel activity");
        WAIT_FOR(!isOnShow(activity));
        VERIFY_MENTIONS(views().losses->text().toStdString(), "cancelled");
    }

    void workOnAPageThatIsNotInFrontShowsInTheStatusBar() {
        views().showPage(views().plan);
        auto* own_bar = views().plan->findChild<JobBar*>();
        own_bar->job().start(
            [](const Progress& progress) -> int {
                for (;; QThread::msleep(10)) progress.report("Planning", 0.5);
            },
            [](int) {});
        auto* activity = window_->findChild<QWidget*>("activity");
        QTest::qWait(700);
        QVERIFY(isOnShow(own_bar) && !isOnShow(activity));
        views().showPage(views().scenario);
        WAIT_FOR(isOnShow(activity));
        click(*activity, "cancel activity");
        WAIT_FOR(!own_bar->job().isBusy());
    }

    void anAnswerThatIsCancelledLeavesNoAnswerToAnotherQuestion() {
        importSurvey({writeLanes("lanes.csv", 2)});
        AnswerKeeper& keeper = views().survey->answers().keeper();
        QVERIFY(keeper.answered());
        views().survey->answers().dragLevel(4, true);
        keeper.answering().cancel();
        awaitMap();
        QVERIFY(!keeper.answered());
    }

    void aBoatOfOnesOwnIsConnectedOnOnesOwnWater() {
        answerFileDialog({});
        pressOwn("Connect a boat");
        QVERIFY(views().layout->isCovered());
        VERIFY_MENTIONS(views().notice->text().toStdString(), "outline");

        answerFileDialog(writeOutline());
        pressOwn("Connect a boat");
        WAIT_FOR(isOnShow(views().hardware));
        QCOMPARE(project().scenario.name, "pond");
        WAIT_FOR(views().canvas->isUpToDate());
        QVERIFY(!views().canvas->heat().raster);
    }

    void aRehearsalOffersItsBoatOnceTheLakeIsMapped() {
        window_->welcome();
        click(*window_->findChild<QWidget*>("Connect a boat"), "primary");
        views().hardware->addPracticeBoat("mavlink");
        VERIFY_MENTIONS(views().notice->text().toStdString(), "not ready");
        awaitMap();
        QTest::mouseClick(views().notice->findChild<QPushButton*>(), Qt::LeftButton);
        QCOMPARE(views().hardware->findChildren<RobotCard*>().size(), 1);
    }

    void aPlanOfOnesOwnOutlineShowsItsVerdictOnASmallScreen() {
        window_->resize(960, 504);
        views().layout->reset();
        answerFileDialog(writeOutline());
        pressOwn("Plan a survey");
        WAIT_FOR(isOnShow(views().plan));
        const QList<QLineEdit*> fields = views().plan->findChildren<QLineEdit*>();
        QCOMPARE(std::ranges::count_if(fields, &QWidget::isVisible), 1);
        type(*views().plan, "max_var", "1");
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->plan() != nullptr);
        VERIFY_NEAR(views().plan->request().max_var.value(), square(1 / 1.96), 1e-3);
        const auto* verdict = views().plan->findChild<QLabel*>("verdict");
        QTRY_VERIFY(isOnShow(verdict) && isOnShow(views().plan->findChild<QWidget*>("run plan")));
    }
};

QTEST_MAIN(WelcomeTest)
#include "welcome_test.moc"
