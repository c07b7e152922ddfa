#include "methods/graph/graph.h"

#include "engine/entries/shared_options.h"
#include "methods/core/normal_scores.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

void declare_glasso(OptionBinder& binder, GlassoOptions& chosen) {
  declare_lambda(binder, chosen.lambda, {"the penalty"});
  binder.custom(
      "zeros", OptionType::columns, "edges, such as x3:x7", {"entries held at zero"},
      [&](Options& options, const MethodContext& context) {
        const std::vector<std::string>& names = context.shape.names;
        for (const std::string& text : options.texts("zeros")) {
          for (const std::string& edge : split(text, ',')) {
            const std::vector<std::string> ends = split(edge, ':');
            if (ends.size() != 2 || ends[0] == ends[1] || !contains(names, ends[0]) ||
                !contains(names, ends[1]))
              options.fail("zeros", "'" + edge + "' is not two different columns, as in x3:x7");
            chosen.zeros.emplace_back(position_of(names, ends[0]), position_of(names, ends[1]));
          }
        }
      });
}

void declare_edge_screening(OptionBinder& binder, LocoGraphOptions& chosen) {
  binder.choice<GraphTarget>(
      "target", chosen.target,
      {{"precision", GraphTarget::precision}, {"covariance", GraphTarget::covariance}},
      {"the matrix whose non-zero entries are the edges"});
  binder.number(
      "quantile", chosen.screening.quantile, {.low = 0, .high = 1, .with_low = true},
      {.meaning = "screens in the edges above this quantile", .adds_column = Field::selected});
  binder.integer("keep", chosen.screening.keep, 1, kMostColumns,
                 {.meaning = "screens in this many edges instead", .adds_column = Field::selected});
}

void declare_loco_graph(OptionBinder& binder, LocoGraphOptions& chosen) {
  declare_norm(binder, chosen.norm);
  declare_edge_screening(binder, chosen);
}

void declare_grass(OptionBinder& binder, LocoGraphOptions& chosen) {
  declare_norm(binder, chosen.norm, {"there is no path", "unused"});
  declare_edge_screening(binder, chosen);
}

void declare_edge_test(OptionBinder& binder, EdgeTestOptions& chosen) {
  binder.choice<EdgeTest>("test", chosen.test,
                          {{"pairwise", EdgeTest::pairwise}, {"liu", EdgeTest::liu}},
                          {"liu has more power, and gives no estimates"});
  binder.number("lambda", chosen.lambda, Range::closed(0, 1),
                {"the scaled lassos' penalty", "sqrt(2 log(p / sqrt(n)) / n)"});
  declare_confidence(binder, chosen.confidence);
  declare_adjustment(binder, chosen.adjustment, {"for the number of edges"});
}

Method prepare_edge_test(const EdgeTestOptions& chosen) {
  return {.run = [chosen](const Dataset& data, RunContext&) { return edge_test(data, chosen); }};
}

Method prepare_glasso(const GlassoOptions& chosen) {
  return {.run = [chosen](const Dataset& data, RunContext& run) {
    return glasso(data, chosen, run.seed);
  }};
}

Method prepare_loco_graph(const LocoGraphOptions& chosen) {
  return {.run = [chosen](const Dataset& data, RunContext&) { return loco_graph(data, chosen); },
          .targets_covariance = chosen.target == GraphTarget::covariance};
}

Method prepare_grass(const LocoGraphOptions& chosen) {
  return {
      .run = [chosen](const Dataset& data, RunContext&) { return grass(data, chosen.screening); },
      .targets_covariance = chosen.target == GraphTarget::covariance};
}

bool uses_raw_values(Options& options) { return !options.boolean("nonparanormal").value_or(false); }

// A method for graphs, with the option of transforming its data first.
template <typename Chosen>
MethodEntry define_graph_method(MethodEntry entry, void (*declare)(OptionBinder&, Chosen&),
                                Method (*prepare)(const Chosen&)) {
  struct Settings {
    Chosen chosen{};
    bool nonparanormal = false;
  };
  const auto declare_all = [declare](OptionBinder& binder, Settings& settings) {
    declare(binder, settings.chosen);
    binder.boolean("nonparanormal", settings.nonparanormal,
                   {"first replace each column by the normal scores of its ranks"});
  };
  return define_method<Settings>(
      std::move(entry), declare_all,
      [prepare](const Settings& settings, Options&, const MethodContext&) {
        Method method = prepare(settings.chosen);
        if (!settings.nonparanormal) return method;
        method.run = [run = std::move(method.run)](const Dataset& data, RunContext& context) {
          return run(with_normal_scores(data), context);
        };
        return method;
      });
}

}  // namespace

MethodEntry glasso_entry() {
  return define_graph_method(
      {.name = "glasso",
       .title = "Graphical lasso",
       .summary = "The graphical lasso (Friedman, Hastie and Tibshirani 2008)",
       .graphs = true,
       .revision = 2,
       .traits = {.columns = {Field::estimate},
                  .ranks_by = {Field::estimate},
                  .selects_by = {Field::selected}},
       .depends_on_units = uses_raw_values},
      declare_glasso, prepare_glasso);
}

MethodEntry loco_graph_entry() {
  return define_graph_method({.name = "loco-graph",
                              .title = "LOCO graph",
                              .summary = "LOCO path importance of edges (Cao 2020)",
                              .graphs = true,
                              .traits = importance_traits(),
                              .depends_on_units = uses_raw_values},
                             declare_loco_graph, prepare_loco_graph);
}

MethodEntry edge_test_entry() {
  return define_graph_method(
      {.name = "edge-test",
       .title = "Edge test",
       .summary = "Intervals and p-values for edges (Ren, Sun, Zhang and Zhou 2015)",
       .graphs = true,
       .traits = {.flag_column = true, .ranks_by = {Field::p_value}}},
      declare_edge_test, prepare_edge_test);
}

MethodEntry grass_entry() {
  return define_graph_method(
      {.name = "grass",
       .title = "GRASS",
       .summary = "Edges by absolute correlation (Luo, Song and Witten 2014)",
       .graphs = true,
       .traits = importance_traits()},
      declare_grass, prepare_grass);
}

}  // namespace hdsim
