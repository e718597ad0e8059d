// The core has a hidden copy of OpenBLAS, which this keeps to one thread. Its own threads would
// fight ours, and change the rounding with their number.

extern "C" {
void gotoblas_init();
void openblas_set_num_threads(int threads);
int blas_thread_shutdown_();
}

namespace transect {
namespace {

bool makeBlasSerial() {
    // Inside one library, its own start may come after this. A second one does nothing.
    gotoblas_init();
    openblas_set_num_threads(1);
    blas_thread_shutdown_();
    return true;
}

[[maybe_unused]] const bool kBlasIsSerial = makeBlasSerial();

}  // namespace
}  // namespace transect
