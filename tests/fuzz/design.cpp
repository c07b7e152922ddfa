#include "scenarios/generators/scenario.h"
#include "tests/fuzz/fuzzing.h"

namespace {

using namespace hdsim;
using namespace hdsim::fuzzing;

// A large design is valid, but would take longer than the fuzzer waits.
bool is_large(const Value& data) {
  const auto above = [](const Value* table, const char* key, double most) {
    return table != nullptr && table->find(key) != nullptr && table->find(key)->number > most;
  };
  return above(&data, "n", 30) || above(&data, "p", 30) || above(&data, "p_over_n", 2) ||
         above(data.find("covariance"), "factors", 30);
}

}  // namespace

// The parts are a [data] table, and the file a.csv that it may name.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  const std::vector<std::string> parts = parts_of({bytes, size}, 2);
  unless_refused([&] {
    const Value data = parse_toml(parts[0], "fuzz");
    if (may_leave_folder(data) || is_large(data)) return;
    write_own_file("a.csv", parts[1]);
    FileCache files(own_folder());
    // With no pool of processes, a generator that names a command is refused.
    const Scenario scenario(data, {.files = &files});
    const Sample sample = scenario.generate(1);
    expect(std::ssize(sample.data.names) == scenario.columns(), "every column has a name");
    expect(sample.data.x.allFinite(), "the predictors are finite");
  });
  return 0;
}
