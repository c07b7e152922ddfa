#include "engine/slurm_commands.h"

#include <array>
#include <cstdlib>

#include <fmt/format.h>
#include <unistd.h>

#include "engine/external/process.h"
#include "methods/core/ordering.h"
#include "methods/core/require.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

struct RefusedOption {
  std::string_view name;
  /// sbatch takes any unambiguous beginning of a name.
  std::string_view shortest;
  char letter;
  std::string_view reason;
};

constexpr std::string_view kOtherCluster =
    "submit could not follow jobs on another cluster; submit from that cluster's login node";

constexpr std::array<RefusedOption, 12> kRefusedOptions{
    {{"--array", "--ar", 'a',
      "submit sets this sbatch option itself; --tasks sets the array's size"},
     {"--chdir", "--ch", 'D', "submit sets this sbatch option itself; --out sets the folder"},
     {"--clusters", "--clu", 'M', kOtherCluster},
     {"--quiet", "--qu", 'Q', "sbatch would hide the job's number; write --quiet in full"},
     {"--wait", "--wait", 'W', "the merge would not be queued until the array ends; watch squeue"},
     {"--test-only", "--te", 0, "it queues nothing; use --dry-run to see the sbatch commands"},
     {"--wrap", "--wr", 0, "submit writes the jobs' scripts itself"},
     {"--version", "--vers", 'V', "it queues nothing"},
     {"--usage", "--usa", 0, "it queues nothing"},
     {"--help", "--he", 'h', "it queues nothing"},
     {"--shard", "--shard", 0, "submit makes the shards itself; --tasks sets their number"},
     {"--target-mcse", "--target", 0, "it needs all of a cell's replicates at once; use run"}}};

bool spells(const std::string& word, const RefusedOption& option) {
  if (word.starts_with("--")) {
    const std::string name = word.substr(0, word.find('='));
    return name.starts_with(option.shortest) && option.name.starts_with(name);
  }
  // Letters that take no value may be joined to the next, as in -vW.
  const std::size_t letter = word.find_first_not_of("HOsv", 1);
  return letter != std::string::npos && word[letter] == option.letter;
}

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

}  // namespace

void validate_sbatch_options(const std::vector<std::string>& options) {
  bool may_be_value = false;
  for (const std::string& word : options) {
    const bool is_option = word.starts_with('-') && word != "--";
    require(is_option || (may_be_value && word != "--" && word != ":"),
            "{}: submit takes one study, and then options; sbatch would take this for its script",
            word);
    for (const RefusedOption& option : kRefusedOptions)
      require(!is_option || !spells(word, option), "{}: {}", word, option.reason);
    may_be_value = is_option && word.find('=') == std::string::npos;
  }
  const char* clusters = secure_getenv("SBATCH_CLUSTERS");
  require(clusters == nullptr || *clusters == '\0', "SBATCH_CLUSTERS is set: {}", kOtherCluster);
}

Index most_array_tasks() {
  // Slurm wants each index below MaxArraySize, and no more tasks than max_array_tasks.
  double size = 1001;
  double tasks = kInfinity;
  for (const std::string& line : split(run_program({"scontrol", "show", "config"}).text, '\n')) {
    const std::string value = line.substr(line.find('=') + 1);
    if (line.starts_with("MaxArraySize")) size = parse_number(trimmed(value)).value_or(size);
    if (!line.starts_with("SchedulerParameters")) continue;
    for (const std::string& parameter : split(lower_case(value), ',')) {
      const std::vector<std::string> sides = split(parameter, '=');
      if (sides.size() == 2 && sides[0] == "max_array_tasks")
        tasks = parse_number(sides[1]).value_or(tasks);
    }
  }
  const double most = std::min(size - 1, tasks);
  require(most >= 1,
          "this Slurm allows no job arrays (see MaxArraySize); submit jobs of your own that use "
          "run --shard I/N, and then merge");
  return static_cast<Index>(most);
}

Queue still_queued(const std::vector<std::string>& arrays, const std::string& cluster) {
  Queue queue;
  if (arrays.empty()) return queue;
  // With no --states, squeue lists every job that has not ended, those that are completing too.
  std::vector<std::string> command = without_variables({"SQUEUE_"});
  command.insert(command.end(),
                 {"squeue", "--me", "--all", "--noheader", "--array", "--format=%F %K"});
  if (!cluster.empty()) command.push_back("--clusters=" + cluster);
  const CommandOutput listing = run_program(command);
  if (!listing.succeeded)
    throw std::runtime_error("cannot tell which tasks are still queued: squeue said " +
                             listing.text);
  for (const std::string& line : split(listing.text, '\n')) {
    const std::vector<std::string> words = split(line, ' ');
    if (words.size() != 2 || !contains(arrays, words[0])) continue;
    queue.arrays.insert(words[0]);
    queue.tasks.insert(static_cast<Index>(parse_number(words[1]).value_or(0)));
  }
  return queue;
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
  // A site's own messages may come before the number or after it, and a wrapper may reword it.
  SlurmJob job;
  for (const std::string& line : split(output.text, '\n')) {
    const std::vector<std::string> parts = split(replace_all(line, "Submitted batch job", ""), ';');
    if (!parts.empty() && parts.size() <= 2 && is_job_number(parts[0]))
      job = {parts[0], parts.size() == 2 ? parts[1] : ""};
  }
  if (output.succeeded && !job.number.empty()) return job;
  throw std::runtime_error(fmt::format(
      "{}: {}\nThe command was: {}",
      output.succeeded ? "sbatch gave no job number, so look in squeue before you submit again"
                       : "sbatch failed",
      trimmed(output.text), sbatch_line(arguments, folder)));
}

}  // namespace hdsim
