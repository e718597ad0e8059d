#include "widgets/jobs/latest_job.h"

#include <sched.h>
#include <sys/resource.h>

#include <QSignalSpy>

#include <future>
#include <semaphore>

#include "tests/support.h"

class LatestJobTest : public QObject {
    Q_OBJECT

    /// Starts three pieces of work while the first is still running, and gives those that land.
    static std::vector<int> landedOfThree(LatestJob::Overtaken overtaken) {
        LatestJob job(overtaken);
        std::binary_semaphore may_end(0);
        std::vector<int> landed;
        for (const int number : {1, 2, 3}) {
            job.start(
                [&, number](const Progress&) {
                    if (number == 1) may_end.acquire();
                    return number;
                },
                [&](int result) { landed.push_back(result); });
        }
        may_end.release();
        WAIT_FOR(!job.isBusy());
        return landed;
    }

private slots:
    void workThatIsOvertakenNeverLands() {
        QCOMPARE(landedOfThree(LatestJob::Overtaken::Cancel), std::vector{3});
    }

    void orLandsFirstIfItMayFinish() {
        QCOMPARE(landedOfThree(LatestJob::Overtaken::Finish), (std::vector{1, 3}));
    }

    void workGivesWayButTheThreadsThatHelpPaintersDoNot() {
        const auto niceness = [] { return getpriority(PRIO_PROCESS, 0); };
        constexpr int kNicest = 19;
        LatestJob job;
        const auto helper = std::make_shared<std::packaged_task<int()>>(niceness);
        std::future<int> of_helper = helper->get_future();
        std::optional<int> of_work;
        job.start(
            [&](const Progress&) {
                QThreadPool::globalInstance()->start([helper] { (*helper)(); });
                return niceness();
            },
            [&](int result) { of_work = result; });
        WAIT_FOR(!job.isBusy());
        QCOMPARE(of_helper.get(), niceness());
        QCOMPARE(of_work, std::min(niceness() + 5, kNicest));
    }

    void workThatWakesDoesNotTakeTheCoreOfTheGuiThread() {
        const int own_policy = sched_getscheduler(0);
        LatestJob job;
        std::optional<int> policy;
        job.start([](const Progress&) { return sched_getscheduler(0); },
                  [&](int result) { policy = result; });
        WAIT_FOR(!job.isBusy());
        QCOMPARE(policy, SCHED_BATCH);
        QCOMPARE(sched_getscheduler(0), own_policy);
    }

    void overtakenWorkIsToldToStopAndIsNoFailure() {
        LatestJob job;
        const QSignalSpy failures(&job, &LatestJob::failed);
        job.start(
            [](const Progress& progress) -> int {
                for (;;) progress.report("Working", 0);
            },
            [](int) {});
        job.start([](const Progress&) -> int { fail("the newest"); }, [](int) {});
        WAIT_FOR(!job.isBusy());
        QCOMPARE(failures.size(), 1);
        QCOMPARE(failures[0][0].toString(), "the newest");
    }
};

QTEST_GUILESS_MAIN(LatestJobTest)
#include "latest_job_test.moc"
