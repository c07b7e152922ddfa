#include "engine/cluster/slurm_commands.h"
#include "engine/run/precision.h"
#include "frontends/cli/sbatch_options.h"
#include "support/system/command_files.h"
#include "support/values/text.h"
#include "tests/fuzz/fuzzing.h"

// The input is read as each of Slurm's replies, as the values of flags, and as a shell command.
// None of these functions starts a program.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  using namespace hdsim::fuzzing;
  const std::string text(bytes, size);
  unless_refused([&] { expect(parse_array_limit(text) >= 1, "an array may have a task"); });
  const Queue queue = parse_queue(text, {"7", "12"});
  expect(queue.tasks.empty() == queue.arrays.empty(), "a queued array has a task");
  expect(parse_submitted_job(text).number.find_first_not_of("0123456789") == std::string::npos,
         "a job's number is all digits");
  unless_refused([&] { validate_sbatch_options(split(text, ' ')); });
  unless_refused([&] {
    const Shard shard = Shard::parse(text);
    expect(shard.index >= 1 && shard.index <= shard.count, "a shard is one of its count");
  });
  unless_refused([&] {
    expect(PrecisionTarget::parse(text, {.levels = {0.05}}).mcse > 0, "a target is positive");
  });
  static const std::string script = write_own_file("mine.R", "");
  for (const std::filesystem::path& file : files_of_command(text, own_folder()).inputs)
    expect(std::filesystem::is_regular_file(file), "a command's inputs exist");
  return 0;
}
