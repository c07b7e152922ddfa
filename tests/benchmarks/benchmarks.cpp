// Times each method on one thread, and beside the peers that tests/benchmarks/run has just timed on
// the same data. The counter "speedup" is the peer's time over ours.

#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <span>

#include <benchmark/benchmark.h>

#include "methods/bayesian/bayesian.h"
#include "methods/debiasing/debiasing.h"
#include "methods/discovery/discovery.h"
#include "methods/families/family.h"
#include "methods/graph/graph.h"
#include "methods/loco/knots.h"
#include "methods/loco/loco.h"
#include "methods/splitting/spares.h"
#include "methods/splitting/ssglm.h"
#include "scenarios/files/csv.h"
#include "support/system/machine.h"
#include "support/system/stopwatch.h"
#include "tests/benchmarks/cox_path.h"
#include "tests/benchmarks/designs.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

struct Peer {
  double seconds = kMissing;
  /// How far down its grid glmnet went, and its worst optimality gap as a share of the penalty.
  Index steps = 100;
  double gap = kMissing;
};

using Peers = std::map<std::string, Peer>;
using Counters = std::map<std::string, double>;

Dataset correlated_data() {
  return ar1_data("gaussian", 100, 500, 0.9, "coefficients = { count = 15, placement = 'even' }");
}

void write_designs(const std::filesystem::path& folder) {
  for (const Family family : {Family::gaussian, Family::binomial, Family::poisson}) {
    std::ofstream file(folder / fmt::format("{}.csv", family_name(family)));
    write_data_rows(path_data(family), file);
  }
  std::ofstream sets(folder / "sets.csv");
  write_data_rows(correlated_data(), sets);
  std::ofstream file(folder / "graph.csv");
  write_data_rows(graph_data(), file);
}

Peers read_peers(const std::filesystem::path& file) {
  Peers peers;
  std::ifstream lines(file);
  Peer peer;
  for (std::string name; lines >> name >> peer.seconds >> peer.steps >> peer.gap;)
    peers[name] = peer;
  return peers;
}

Path grid_path(const Dataset& data, Index steps) {
  const Design design(data.x);
  Subdesign all(design);
  const auto solver = make_path_solver(all, {Response(data)});
  const std::vector<double> grid =
      lambda_grid(solver->lambda_max(), data.family == Family::gaussian ? 0.01 : 0.001);
  Path path;
  for (Index k = 0; k < steps; ++k) {
    solver->solve(grid[k]);
    path.push_back(solver->fit());
  }
  return path;
}

class Suite {
 public:
  explicit Suite(Peers peers)
      : peers_(std::move(peers)), yardstick_(peers_["glmnet_gaussian"].seconds) {}

  void add_paths() {
    for (const Family family : {Family::gaussian, Family::binomial, Family::poisson}) {
      const Dataset data = path_data(family);
      const Peer peer = peers_[fmt::format("glmnet_{}", family_name(family))];
      double gap = 0;
      for (const SparseFit& fit : grid_path(data, peer.steps))
        gap = std::max(gap, optimality_gap(data.x, {Response(data)}, fit) / fit.lambda);
      add(fmt::format("path/{}", family_name(family)), {{"speedup", peer.seconds}},
          [=] { benchmark::DoNotOptimize(grid_path(data, peer.steps)); }, 1,
          {{"gap", gap}, {"glmnet_gap", peer.gap}});
    }
    add("path/exact",
        {{"speedup", 11.7 * yardstick_}, {"over_sklearn", peers_["lars_path"].seconds}},
        [data = path_data(Family::gaussian)] {
          const Design design(data.x);
          Subdesign all(design);
          benchmark::DoNotOptimize(trace_path(all, {Response(data.y)}));
        });
  }

  // Peers that Debian does not package count at their recorded cost in yardsticks.
  void add_methods(int threads) {
    const Dataset linear =
        ar1_data("gaussian", 150, 300, 0.5,
                 "coefficients = { at = [66, 97, 145, 166, 173], values = [1, 0.6, -1, -0.6, 1] }");
    add(
        "spares", {{"speedup", 940 * yardstick_}},
        [=] { spares(linear, {.resamples = 500}, Seed()); }, threads);
    const Dataset logistic = ar1_data("binomial", 200, 300, 0.25,
                                      "margins = 'uniform'\nintercept = -1\ncoefficients = { at = "
                                      "[10, 20, 30], values = [2, -2, 2] }");
    SsglmOptions split{.resamples = 500};
    split.selector.max_selected = 8;
    add(
        "ssglm", {{"speedup", 15000 * yardstick_}}, [=] { ssglm(logistic, split, Seed()); },
        threads);
    const Dataset correlated = ar1_data("gaussian", 150, 500, 0.8,
                                        "coefficients = { at = [78, 102, 242, 359, 380], values = "
                                        "[1.07, 1.04, 1.19, 1.43, 0.62] }");
    add(
        "debiased-lasso", {{"speedup", 10000 * yardstick_}},
        [=] { debiased_lasso(correlated, {}, Seed()); }, threads);
    for (const auto& [family, cost] :
         {std::pair{Family::gaussian, 18500}, {Family::binomial, 10700}}) {
      const Dataset data = path_data(family);
      // A signal is tested, since a column that never enters would need no resamples.
      const LocoTestOptions test{.hypotheses = {parse_hypothesis("x4=0", data.names)}};
      add(
          fmt::format("loco-test/{}", family_name(family)), {{"speedup", cost * yardstick_}},
          [=] {
            if (loco_test(data, test, Seed())[0].get(0, Field::statistic) == 0)
              throw std::logic_error("the benchmark ran no resamples");
          },
          threads);
    }
    add(
        "loco-graph",
        {{"speedup", 14600 * yardstick_}, {"over_glasso", 2450 * peers_["glasso_path"].seconds}},
        [data = graph_data()] { loco_graph(data, {}); }, threads);
  }

  // Debian packages no peer of these. Only susie has one, and only where susieR is installed.
  void add_baselines(int threads) {
    const Dataset data = correlated_data();
    const Dataset few =
        ar1_data("gaussian", 100, 500, 0.9, "coefficients = { count = 3, placement = 'even' }");
    const DebiasingOptions joint{.inference = {.adjustment = Adjustment::westfall_young}};
    const std::map<std::string, std::function<void()>> fits{
        {"westfall-young", [=] { debiased_lasso(data, joint, Seed()); }},
        {"ridge-projection", [=] { ridge_projection(data, {}, Seed()); }},
        {"bootstrap-debiased", [=] { bootstrap_debiased(data, {}, Seed()); }},
        {"double-selection", [=] { double_selection(data, {}); }},
        {"stability", [=] { stability_selection(data, {}, Seed()); }},
        {"spike-slab/3-signals", [=] { spike_slab(few, {}, Seed()); }},
        {"spike-slab/15-signals", [=] { spike_slab(data, {}, Seed()); }},
        {"mirror", [=] { mirror_selection(data, {}, Seed()); }},
        {"knockoff", [=] { knockoff_selection(data, {}, Seed()); }}};
    for (const auto& [name, fit] : fits) add("baselines/" + name, {}, fit, threads);
    if (threads == 1)
      add("susie", {{"speedup", peers_["susie"].seconds}}, [=] { susie(data, {}); });
  }

 private:
  void add(const std::string& name, const Counters& peer_seconds, const std::function<void()>& work,
           int threads = 1, const Counters& facts = {}) const {
    const auto body = [=, yardstick = yardstick_](benchmark::State& state) {
      set_threads(threads);
      const Stopwatch watch;
      for ([[maybe_unused]] auto iteration : state) work();
      const double seconds = watch.seconds() / static_cast<double>(state.iterations());
      if (std::isnan(yardstick)) return;
      state.counters["yardsticks"] = seconds / yardstick;
      for (const auto& [counter, peer] : peer_seconds) state.counters[counter] = peer / seconds;
      for (const auto& [counter, value] : facts) state.counters[counter] = value;
    };
    benchmark::RegisterBenchmark(fmt::format("{}/threads:{}", name, threads).c_str(), body)
        ->Unit(benchmark::kMillisecond)
        ->UseRealTime();
  }

  Peers peers_;
  double yardstick_;
};

}  // namespace
}  // namespace hdsim

int main(int count, char** words) try {
  benchmark::Initialize(&count, words);
  const std::vector<std::string> arguments(words + 1, words + count);
  if (arguments.size() == 2 && arguments[0] == "designs") {
    hdsim::write_designs(arguments[1]);
    return 0;
  }
  if (arguments.size() == 2 && arguments[0] == "cox") {
    hdsim::compare_cox_path(arguments[1]);
    return 0;
  }
  hdsim::Suite suite(arguments.empty() ? hdsim::Peers() : hdsim::read_peers(arguments[0]));
  suite.add_paths();
  suite.add_methods(1);
  suite.add_methods(2);
  suite.add_baselines(1);
  suite.add_baselines(2);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
