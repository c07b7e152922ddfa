#pragma once

// Options and traits that several methods have alike.

#include <vector>

#include "engine/registry/method_entry.h"
#include "methods/core/types.h"
#include "methods/loco/path_norm.h"
#include "methods/selection/selector_options.h"
#include "support/system/limits.h"

namespace hdsim {

inline constexpr Range kMixing{.low = 0, .high = 1, .with_high = true};

/// The families of every_family(), and survival times.
std::vector<Family> with_survival();

/// "lambda" and "folds". The rule `path` is allowed only in a selector.
void declare_lambda(OptionBinder& binder, Lambda& lambda, const OptionHelp& help,
                    bool allow_path = false);
void declare_concavity(OptionBinder& binder, Penalty& penalty, const OptionHelp& help);
void declare_norm(OptionBinder& binder, PathNorm& norm,
                  const OptionHelp& help = {"how two paths' distance is measured"});
/// A count, or "n-1", which lets one method table serve cells of any size.
void declare_keep(OptionBinder& binder, std::optional<Index>& keep, const OptionHelp& help);
void require_rows_to_split(OptionBinder& binder);
/// `usual_size` is the default of "max_selected", in words.
void declare_selector(OptionBinder& binder, SelectorOptions& selector, std::string_view usual_size);

enum class Adjustments {
  usual,
  with_joint,  ///< Also Westfall and Young's.
  own,         ///< The method has one way, and so no option.
};

/// "terms" and "adjustment".
void declare_terms(OptionBinder& binder, InferenceOptions& inference,
                   Adjustments adjustments = Adjustments::usual);
void declare_adjustment(OptionBinder& binder, Adjustment& adjustment, const OptionHelp& help,
                        Adjustments adjustments = Adjustments::usual);
void declare_confidence(OptionBinder& binder, double& confidence);
/// The three options above, with "subvector" and "hypothesis".
void declare_inference(OptionBinder& binder, InferenceOptions& inference,
                       Adjustments adjustments = Adjustments::usual);

/// Of a method with estimates, intervals and p-values.
MethodTraits inference_traits();
/// The same with selection frequencies.
MethodTraits splitting_traits();
/// Of a method that ranks by importance, and screens.
MethodTraits importance_traits();

}  // namespace hdsim
