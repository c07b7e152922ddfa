#include "methods/graph/graph.h"

#include "engine/adapters/adapters.h"
#include "methods/core/ordering.h"
#include "scenarios/limits.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

std::vector<Edge> read_zeros(Options& options, const std::vector<std::string>& names) {
  std::vector<Edge> edges;
  for (const std::string& text : options.texts("zeros")) {
    for (const std::string& edge : split(text, ',')) {
      const std::vector<std::string> ends = split(edge, ':');
      if (ends.size() != 2 || ends[0] == ends[1] || !contains(names, ends[0]) ||
          !contains(names, ends[1])) {
        options.fail("zeros", "'" + edge + "' is not two different columns, as in x3:x7");
      }
      edges.emplace_back(position_of(names, ends[0]), position_of(names, ends[1]));
    }
  }
  return edges;
}

Method configure_glasso(Options& options, const MethodContext& context) {
  const GlassoOptions chosen{.lambda = read_lambda(options, LambdaRule::minimum),
                             .zeros = read_zeros(options, context.shape.names)};
  return {.run = [chosen](const Dataset& data, RunContext& run) {
    return glasso(data, chosen, run.seed);
  }};
}

LocoGraphOptions read_edge_options(Options& options) {
  return {
      .norm = read_norm(options, kT22),
      .target = options
                    .choice<GraphTarget>("target", {{"precision", GraphTarget::precision},
                                                    {"covariance", GraphTarget::covariance}})
                    .value_or(GraphTarget::precision),
      .screening = {
          .keep = options.integer("keep", 1, kMostColumns),
          .quantile =
              options.number("quantile", {.low = 0, .high = 1, .with_low = true}).value_or(0.95)}};
}

Method configure_loco_graph(Options& options, const MethodContext& /*context*/) {
  const LocoGraphOptions chosen = read_edge_options(options);
  return {.run = [chosen](const Dataset& data, RunContext&) { return loco_graph(data, chosen); },
          .targets_covariance = chosen.target == GraphTarget::covariance};
}

Method configure_grass(Options& options, const MethodContext& /*context*/) {
  const LocoGraphOptions chosen = read_edge_options(options);
  return {
      .run = [chosen](const Dataset& data, RunContext&) { return grass(data, chosen.screening); },
      .targets_covariance = chosen.target == GraphTarget::covariance};
}

}  // namespace

std::vector<MethodEntry> graph_methods() {
  const HelpList screening = {
      {"target", "precision", "precision or covariance"},
      {"quantile", "0.95", "screens in the edges above this quantile", Field::selected},
      {"keep", "none", "screens in this many edges instead", Field::selected}};
  const std::vector<Field> ranking{Field::statistic, Field::importance};
  return {
      {"glasso",
       "The graphical lasso (Friedman, Hastie and Tibshirani 2008)",
       Serves::graphs,
       configure_glasso,
       {{"lambda", "min", "a number, min or 1se"},
        {"folds", "10", "of cross-validation"},
        {"zeros", "none", "entries held at zero, such as x3:x7"}},
       {Field::estimate}},
      {"loco-graph", "LOCO path importance of edges (Cao 2020)", Serves::graphs,
       configure_loco_graph,
       concatenated({{{"norm", "t22", "t11, t22, tinf, or a table { s, t }"}}, screening}),
       ranking},
      {"grass", "Edges by absolute correlation (Luo, Song and Witten 2014)", Serves::graphs,
       configure_grass, concatenated({{{"norm", "unused", "there is no path"}}, screening}),
       ranking},
  };
}

}  // namespace hdsim
