#include "engine/registry/citation.h"

#include <array>
#include <string_view>

namespace hdsim {
namespace {

struct OptionSource {
  const char* key;
  std::string_view value;
  std::string_view citation;
};

constexpr auto kOptionSources = std::to_array<OptionSource>({
    {"selector", "elastic-net", "Zou and Hastie 2005"},
    {"selector", "scad", "Fan and Li 2001"},
    {"selector", "mcp", "Zhang 2010"},
    {"selector", "bayesian-lasso", "Park and Casella 2008"},
    {"selector", "sis", "Fan and Lv 2008"},
    {"selector", "loco", "Cao 2020"},
    {"selector", "boosting", "Bühlmann 2006"},
    {"nonparanormal", "true", "Liu, Lafferty and Wasserman 2009"},
    {"df_adjusted", "true", "Bellec and Zhang 2022"},
    {"robust", "true", "Bühlmann and van de Geer 2015"},
    {"robust_divisor", "n-s", "Dezeure, Bühlmann and Zhang 2017"},
    {"adjustment", "bh", "Benjamini and Hochberg 1995"},
    {"adjustment", "westfall-young", "Westfall and Young 1993"},
});

}  // namespace

std::string citation_of(const MethodEntry& entry, const Value& table) {
  std::string citation = entry.traits.citation;
  // A method that cites nothing may be a user's own, whose keys can mean something else.
  if (citation.empty()) return citation;
  for (const OptionSource& source : kOptionSources) {
    const Value* given = table.find(source.key);
    if (given != nullptr && given->plain() == source.value &&
        citation.find(source.citation) == std::string::npos)
      citation.append("; ").append(source.citation);
  }
  return citation;
}

}  // namespace hdsim
