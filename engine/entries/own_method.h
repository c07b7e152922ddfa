#pragma once

// The method that runs a user's code, by whichever transport.

#include <functional>
#include <string>
#include <vector>

#include "engine/entries/own_result.h"
#include "engine/registry/covariates.h"

namespace hdsim {

/// The options that every such method has. Its transport reads `parameters`.
struct OwnMethodOptions {
  Value parameters{};
  SelectionPromise promise{};
  double confidence = 0.95;
  Adjustment adjustment = Adjustment::holm;
  Covariates covariates{};
  std::vector<Hypothesis> hypotheses{};
  /// The code is shown the test rows, and may predict them.
  bool predicts = false;
};

/// All but "parameters".
void declare_own_method(OptionBinder& binder, OwnMethodOptions& chosen);

/// The user's code gets every column as it is, and is told their roles.
struct MethodRequest {
  const Dataset* data = nullptr;
  Seed seed{};
  const Value* parameters = nullptr;
  /// Whichever apply of "offset", "forced", "strata", "cluster" and "weights", as lists of names,
  /// and
  /// of "weight_kind", "ties", "confidence" and "hypothesis".
  Value settings{};
  ReplyRules rules{};
  const std::vector<Hypothesis>* hypotheses = nullptr;
  /// Null if the generator attached nothing.
  const Attachment* attachment = nullptr;
  /// The rows to predict, if there are any. Their response is missing.
  Dataset test{};
};

/// Runs the code, and returns own_result of its reply. Throws FitError if it fails. Either way,
/// `seconds` becomes the time that the code itself worked.
using MethodTransport = std::function<Result(const MethodRequest&, double& seconds)>;

Method own_method(OwnMethodOptions chosen, Options& options, const MethodContext& context,
                  MethodTransport transport);

/// An entry for such a method, for define_method to complete.
MethodEntry own_method_entry(std::string name, std::string title, std::string summary,
                             int revision);

}  // namespace hdsim
