#include "engine/cluster/slurm_commands.h"

#include <algorithm>
#include <cstdlib>
#include <optional>

#include <fmt/format.h>
#include <unistd.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/process.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// Slurm's programs also take options from the environment.
std::vector<std::string> without_variables(const std::vector<std::string>& beginnings) {
  std::vector<std::string> command{"env"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string variable = *entry;
    for (const std::string& beginning : beginnings) {
      if (variable.starts_with(beginning))
        command.insert(command.end(), {"-u", variable.substr(0, variable.find('='))});
    }
  }
  return command;
}

bool is_job_number(const std::string& word) {
  return !word.empty() && word.find_first_not_of("0123456789") == std::string::npos;
}

// Slurm counts in 32 bits, so anything else is no count, and might not fit an integer.
std::optional<Index> parse_slurm_count(std::string_view word) {
  const std::optional<double> number = parse_number(trimmed(word));
  if (!number || !(*number >= 0 && *number < 0x1p32)) return std::nullopt;
  return static_cast<Index>(*number);
}

}  // namespace

Index most_array_tasks() {
  return parse_array_limit(run_program({"scontrol", "show", "config"}).text);
}

Index parse_array_limit(std::string_view configuration) {
  // Slurm wants each index below MaxArraySize, and no more tasks than max_array_tasks.
  Index size = 1001;
  std::optional<Index> tasks;
  for (const std::string& line : split(configuration, '\n')) {
    const std::string value = line.substr(line.find('=') + 1);
    if (line.starts_with("MaxArraySize")) size = parse_slurm_count(value).value_or(size);
    if (!line.starts_with("SchedulerParameters")) continue;
    for (const std::string& parameter : split(lower_case(value), ',')) {
      const std::vector<std::string> sides = split(parameter, '=');
      if (sides.size() == 2 && sides[0] == "max_array_tasks") tasks = parse_slurm_count(sides[1]);
    }
  }
  const Index most = std::min(size - 1, tasks.value_or(size));
  require(most >= 1,
          "this Slurm allows no job arrays (see MaxArraySize); submit jobs of your own that use "
          "‹shard› I/N, and then merge");
  return most;
}

Queue still_queued(const std::vector<std::string>& arrays, const std::string& cluster) {
  if (arrays.empty()) return {};
  // With no --states, squeue lists every job that has not ended, those that are completing too.
  std::vector<std::string> command = without_variables({"SQUEUE_"});
  command.insert(command.end(),
                 {"squeue", "--me", "--all", "--noheader", "--array", "--format=%F %K"});
  if (!cluster.empty()) command.push_back("--clusters=" + cluster);
  const CommandOutput listing = run_program(command);
  if (!listing.succeeded)
    throw std::runtime_error("cannot tell which tasks are still queued: squeue said " +
                             listing.text);
  return parse_queue(listing.text, arrays);
}

Queue parse_queue(std::string_view listing, const std::vector<std::string>& arrays) {
  Queue queue;
  for (const std::string& line : split(listing, '\n')) {
    const std::vector<std::string> words = split(line, ' ');
    if (words.size() != 2 || !contains(arrays, words[0])) continue;
    queue.arrays.insert(words[0]);
    queue.tasks.insert(parse_slurm_count(words[1]).value_or(0));
  }
  return queue;
}

SlurmJob parse_submitted_job(std::string_view output) {
  // A site's own messages may come before the number or after it, and a wrapper may reword it.
  SlurmJob job;
  for (const std::string& line : split(output, '\n')) {
    const std::vector<std::string> parts = split(replace_all(line, "Submitted batch job", ""), ';');
    if (!parts.empty() && parts.size() <= 2 && is_job_number(parts[0]))
      job = {parts[0], parts.size() == 2 ? parts[1] : ""};
  }
  return job;
}

std::string sbatch_line(const std::vector<std::string>& arguments,
                        const std::filesystem::path& folder) {
  std::string line = "cd " + shell_word(folder.string()) + " && sbatch --parsable";
  for (const std::string& argument : arguments) line += " " + shell_word(argument);
  return line;
}

SlurmJob submit_job(const std::vector<std::string>& arguments,
                    const std::filesystem::path& folder) {
  std::vector<std::string> command =
      without_variables({"SBATCH_WAIT=", "SBATCH_ARRAY_INX=", "SBATCH_TEST_ONLY="});
  command.insert(command.end(), {"sbatch", "--parsable"});
  command.insert(command.end(), arguments.begin(), arguments.end());
  const CommandOutput output = run_program(command, folder);
  SlurmJob job = parse_submitted_job(output.text);
  if (output.succeeded && !job.number.empty()) return job;
  throw std::runtime_error(fmt::format(
      "{}: {}\nThe command was: {}",
      output.succeeded ? "sbatch gave no job number, so look in squeue before you submit again"
                       : "sbatch failed",
      trimmed(output.text), sbatch_line(arguments, folder)));
}

}  // namespace hdsim
