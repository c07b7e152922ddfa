#pragma once

// The generators that come with hdsim, and the keys that they share.

#include <vector>

#include "scenarios/generators/generator.h"
#include "scenarios/generators/response_model.h"

namespace hdsim {

GeneratorEntry regression_generator();
GeneratorEntry graph_generator();
GeneratorEntry real_data_generator();
GeneratorEntry external_generator();

std::vector<GeneratorEntry> built_in_generators();

/// The generator that a [data] table means if it names none.
std::string implied_generator(const Value& data);

/// What the seeds and stores of a [data] table rest on, from its generator's name and key.
std::string scenario_key(const Value& data, const std::string& generator, const std::string& key);

std::optional<DataFamily> read_family(Options& data);

struct DataSize {
  Index n = 0;
  Index p = 0;
};

/// Reads "n", and "p" or "p_over_n".
DataSize read_size(Options& data);

/// Reads "test_n", which is 0 if it is absent.
Index read_test_size(Options& data, Index p);

/// The table under `key`, where one of `kinds` alone stands for a table of that kind. With no such
/// key, it is of the first kind.
Options kind_table(Options& data, std::string_view key, const std::vector<std::string>& kinds);

}  // namespace hdsim
