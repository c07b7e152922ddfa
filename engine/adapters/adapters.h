#pragma once

// Adapters read a method's options from a table and bind them to its function.

#include <vector>

#include "engine/registry.h"
#include "methods/loco/path_norm.h"
#include "methods/solvers/penalty.h"

namespace hdsim {

std::vector<MethodEntry> regression_methods();
std::vector<MethodEntry> splitting_methods();
std::vector<MethodEntry> debiasing_methods();
std::vector<MethodEntry> loco_methods();
std::vector<MethodEntry> graph_methods();
std::vector<MethodEntry> external_methods();

using HelpList = std::vector<OptionHelp>;
HelpList concatenated(std::initializer_list<HelpList> lists);

/// The keys "lambda" and "folds".
Lambda read_lambda(Options& options, LambdaRule fallback, bool allow_path = false);
Penalty read_penalty(Options& options, PenaltyKind kind);
PathNorm read_norm(Options& options, PathNorm fallback);

/// Text, several joined by ';', a list, or a table from labels to text.
std::vector<Hypothesis> read_hypotheses(Options& options, const DataShape& shape);
InferenceOptions read_inference(Options& options, const DataShape& shape);
HelpList single_term_help();
HelpList inference_help();
std::vector<Field> inference_columns();

}  // namespace hdsim
