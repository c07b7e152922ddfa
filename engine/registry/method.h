#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/registry/method_traits.h"
#include "methods/core/hypothesis.h"
#include "methods/core/result.h"
#include "scenarios/generators/generator.h"

namespace hdsim {

/// Results that several methods of a study would each compute on one data set.
struct SharedWork {
  std::vector<Result> results{};
  double seconds = 0;
};

struct RunContext {
  Seed seed{};
  /// The columns that truly matter. Only the oracle may look.
  Indices support{};
  std::map<std::string, SharedWork>* shared = nullptr;
  /// The time that another method spent on work that this one reused.
  double borrowed_seconds = 0;
  /// Time that is no part of the fit, such as the start of a process.
  double overhead_seconds = 0;
  /// For a user's own method: what else its generator gave, if anything, and the rows to predict.
  const Attachment* attachment = nullptr;
  TestRows draw_test_rows{};
};

/// What a method's options are read against.
struct MethodContext {
  DataShape shape{};
  /// A study's significance levels. Empty outside a study.
  std::vector<double> levels{};
  std::filesystem::path folder{};
  /// Null unless the user has allowed external commands.
  std::shared_ptr<ProcessPool> processes{};
};

/// A method with its options read.
struct Method {
  std::function<Result(const Dataset&, RunContext&)> run{};
  std::vector<Hypothesis> hypotheses{};
  /// The method's edges are judged against the true covariance, not the precision.
  bool targets_covariance = false;
  /// The method's results depend on the study's levels.
  bool uses_levels = false;
  /// Files outside the study, such as a user's script, that its results depend on.
  std::vector<std::filesystem::path> watched_files{};
  SelectionPromise promise{};
  /// The method's estimates form one model, or it makes predictions of its own.
  bool predicts = false;
  /// The method is shown the test rows, so its results depend on their number.
  bool sees_test_rows = false;
  /// The names under which a user's method would take what a generator attaches.
  std::vector<std::string> arguments{};
};

}  // namespace hdsim
