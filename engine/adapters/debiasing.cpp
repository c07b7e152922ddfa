#include "methods/debiasing/debiasing.h"

#include "engine/adapters/adapters.h"
#include "scenarios/limits.h"

namespace hdsim {
namespace {

template <Result (*Function)(const Dataset&, const DebiasingOptions&, Seed)>
Method configure_nodewise(Options& options, const MethodContext& context) {
  const DebiasingOptions chosen{
      .lambda = read_lambda(options, LambdaRule::usual),
      .nodewise_lambda = options.number("nodewise_lambda", {.low = 0, .with_low = true}),
      .tuning_columns = options.integer("tuning_columns", 1, kMostColumns),
      .inference = read_inference(options, context.shape)};
  return {.run = [chosen](const Dataset& data,
                          RunContext& run) { return Function(data, chosen, run.seed); },
          .hypotheses = chosen.inference.hypotheses};
}

Method configure_sslasso(Options& options, const MethodContext& context) {
  const auto p = static_cast<double>(context.shape.names.size());
  require_memory(16 * p * p, "sslasso, which holds two p x p matrices,");
  const InferenceOptions inference = read_inference(options, context.shape);
  return {
      .run = [inference](const Dataset& data, RunContext&) { return sslasso(data, inference); }};
}

HelpList nodewise_help(std::string_view lambda) {
  return {{"lambda", lambda, "of the response's lasso: a number, min or 1se"},
          {"folds", "10", "of cross-validation"},
          {"nodewise_lambda", "tuned", "shared by the nodewise lassos"},
          {"tuning_columns", "all", "tune that on this many random columns"}};
}

}  // namespace

std::vector<MethodEntry> debiasing_methods() {
  return {
      {"debiased-lasso", "The de-biased lasso (van de Geer et al. 2014)", Serves::any_family,
       configure_nodewise<debiased_lasso>,
       concatenated({nodewise_help("1se; min for counts"), inference_help()}), inference_columns(),
       true},
      {"sslasso", "The de-biased lasso of Javanmard and Montanari (2014)", Serves::gaussian,
       configure_sslasso,
       concatenated({single_term_help(), {{"confidence", "0.95", "the intervals' level"}}}),
       inference_columns(), true},
      {"decorrelated-score",
       "The decorrelated score test (Ning and Liu 2017)",
       Serves::any_family,
       configure_nodewise<decorrelated_score>,
       concatenated({nodewise_help("min"), single_term_help()}),
       {Field::p_value, Field::p_adjusted},
       true},
  };
}

}  // namespace hdsim
