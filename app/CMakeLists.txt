find_package(CLI11 REQUIRED)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(transect-cli ${cli_sources})
target_link_libraries(transect-cli PRIVATE transect_core CLI11::CLI11)
target_precompile_headers(transect-cli PRIVATE <nlohmann/json.hpp> <fmt/core.h> <chrono> <mutex>)
# Nothing here is hot, and CLI11 takes long to optimise.
target_compile_options(transect-cli PRIVATE -O0)
