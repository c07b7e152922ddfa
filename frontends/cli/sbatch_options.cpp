#include "frontends/cli/sbatch_options.h"

#include <array>
#include <cstdlib>

#include "support/base/require.h"
#include "support/system/machine.h"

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
  const std::string clusters = environment_variable("SBATCH_CLUSTERS");
  require(clusters.empty(), "SBATCH_CLUSTERS is set: {}", kOtherCluster);
}

}  // namespace hdsim
