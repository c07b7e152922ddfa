#include "scenarios/generators/built_in.h"

#include "engine/entries/external_measure.h"
#include "engine/registry/registry.h"

namespace hdsim {

// The list is read twice, so that a method needs only one line there.
#define HDSIM_METHOD(name) MethodEntry name##_entry();
#include "engine/entries/list.inc"
#undef HDSIM_METHOD

namespace {

// Every built-in method reads the predictors through Design or Columns.
MethodEntry taking_columns(MethodEntry entry) {
  entry.takes.columns = true;
  return entry;
}

}  // namespace

Registry Registry::built_in() {
  Registry registry;
#define HDSIM_METHOD(name) registry.add(taking_columns(name##_entry()));
#include "engine/entries/list.inc"
#undef HDSIM_METHOD
  for (GeneratorEntry& generator : built_in_generators()) registry.add(std::move(generator));
  registry.add(external_measure_entry());
  return registry;
}

}  // namespace hdsim
