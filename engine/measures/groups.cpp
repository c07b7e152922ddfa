#include "engine/measures/groups.h"

namespace hdsim {

bool is_built_in_group(const std::string& name) {
  return name == kSignals || name == kNoise || name == kAll;
}

std::string summary_name(const Term& term, const CellOutline& cell) {
  const std::string suffix = term.kind == TermKind::column       ? " (column)"
                             : term.kind == TermKind::hypothesis ? " (hypothesis)"
                                                                 : " (term)";
  // A column that is really called "noise (column)" must make way in its turn.
  std::string stem = term.name;
  while (!cell.groups.contains(stem) && stem.ends_with(suffix))
    stem.resize(stem.size() - suffix.size());
  return is_built_in_group(stem) || cell.groups.contains(stem) ? term.name + suffix : term.name;
}

}  // namespace hdsim
