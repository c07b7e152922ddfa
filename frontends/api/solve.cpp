#include "frontends/api/solve.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "engine/measures/groups.h"
#include "engine/measures/measure_entry.h"
#include "engine/measures/report_names.h"
#include "engine/store/borrow.h"
#include "frontends/api/planning.h"
#include "reports/study/solution_report.h"
#include "reports/study/uncertainty.h"
#include "reports/study/variants.h"
#include "scenarios/files/csv.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/output_file.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

Value number_value(double number) {
  return number == std::floor(number) && std::abs(number) < 1e15
             ? Value::of(static_cast<std::int64_t>(number))
             : Value::of_number(number);
}

/// The study as a sweep over the key, in a store of its own that gains values as the search goes
/// on.
class Search {
 public:
  Search(const Session& session, const SolveRequest& request)
      : session_(&session),
        request_(&request),
        study_(requested_study(session, request.run.study)) {
    // These keys of the report may name swept values that the search does not have.
    if (Value* report = study_.document.find("report")) {
      for (const char* key : {"where", "axis"}) report->erase(key);
    }
    require(!contains(Options(study_.document, "").texts("together"), request.key),
            "‹key› {}: it is swept together with other keys, so it cannot move alone", request.key);
    range_ = {request.low, request.high};
    plan_ = plan_at({request.low, request.high});
    session.warn(plan_.warnings);
    require(plan_.outline.cells[0].simulated, "real data have no measures to solve for");
    const std::vector<std::string> known = measure_names(plan_.outline.settings);
    require(contains(known, request.measure) ||
                (is_free_name(request.measure) && !is_misspelling(request.measure, known)),
            "‹measure›: there is no measure '{}'; the nearest is '{}'", request.measure,
            nearest(request.measure, known));
    range_.whole = takes_whole_numbers();
    folder = output_folder(request.run, plan_);
    home = folder / ("solve-" + replace_all(request.key, "/", "_"));
  }

  void run(const std::function<void(const std::string&)>& began) {
    constexpr int kMostHalvings = 7;
    if (began) began(plan_.outline.settings.name);
    Store store = Store::open_to_write(home);
    if (store.has_outline()) {
      const Outline stored = store.outline();
      for (const CellOutline& cell : stored.cells) values_.insert(value_in(stored, cell));
    }
    std::map<CurveName, std::vector<double>> wanted;
    for (int round = 0; round <= kMostHalvings && (round == 0 || !wanted.empty()); ++round) {
      fit_and_measure(wanted, round == 0, store);
      wanted.clear();
      for (const auto& [name, points] : points_) {
        if (const std::optional<double> next = next_value(points, request_->target, range_))
          wanted[name] = {*next};
      }
    }
    require(!points_.empty(), "no method gave the measure '{}'{}{}", request_->measure,
            request_->term.empty() ? "" : " for the term '" + request_->term + "'",
            failures_.empty() ? "" : "; " + failures_.begin()->second);
    for (const auto& entry : failures_) session_->warn({entry.second});
    if (!request_->run.quiet || made_ < used_)
      session_->tell({fmt::format("{}: reused {} of {} fits", plan_.outline.settings.name,
                                  used_ - made_, used_)});
  }

  [[nodiscard]] std::vector<SolvedCurve> curves() const {
    std::vector<SolvedCurve> curves;
    for (const CurveName& name : order_) {
      if (points_.contains(name))
        curves.push_back({name.second, name.first, points_.at(name),
                          shown(find_crossing(points_.at(name), request_->target, range_))});
    }
    return curves;
  }

  [[nodiscard]] SearchWords words() const {
    const Summary blank = blank_summary();
    const Wording wording(blank);
    return {wording.key(request_->key), wording.headline({term_, request_->measure}),
            request_->target};
  }

  std::filesystem::path folder;
  std::filesystem::path home;

 private:
  /// A setting and a method, in words.
  using CurveName = std::pair<std::string, std::string>;

  struct Trial {
    CurveName name{};
    double at = 0;
    const CellOutline* cell = nullptr;
    const Series* series = nullptr;
  };

  [[nodiscard]] Plan plan_at(const std::set<double>& values) const {
    StudyFile file = study_;
    Value list{.kind = Value::Kind::list, .origin = "‹between›"};
    for (const double value : values) list.items.emplace_back(number_value(value)).origin = "‹key›";
    override_key(file.document, "sweep." + request_->key, list, options_of(session_->registry));
    return make_plan(file,
                     request_->run.study.allow_external ? External::allowed : External::refused,
                     session_->registry);
  }

  [[nodiscard]] bool takes_whole_numbers() const {
    if (range_.low != std::floor(range_.low) || range_.high != std::floor(range_.high))
      return false;
    try {
      return plan_at({range_.low + 0.5}).cells.empty();
    } catch (const InputError&) {
      return true;
    }
  }

  [[nodiscard]] double value_in(const Outline& outline, const CellOutline& cell) const {
    return parse_number(cell.swept.at(position_of(outline.swept_keys, request_->key)))
        .value_or(kMissing);
  }

  // Words need only the outline.
  [[nodiscard]] Summary blank_summary() const {
    return {plan_.outline, std::vector<CellSummary>(plan_.outline.cells.size())};
  }

  // A variant is a method of its own, and a method that the key does not reach has no curve.
  [[nodiscard]] std::vector<Trial> trials(const RunFilter& filter) const {
    const Outline& outline = plan_.outline;
    const Summary blank = blank_summary();
    const Wording wording(blank);
    const Index key = position_of(outline.swept_keys, request_->key);
    Indices not_of_setting = first_indices(std::ssize(outline.swept_keys));
    std::erase_if(not_of_setting,
                  [&](Index k) { return k != key && !is_tuning_key(outline.swept_keys[k]); });
    std::map<std::string, Indices> tuning;
    for (const std::string& label : method_labels(outline))
      tuning[label] = tuning_keys_of(outline, label);
    std::vector<Trial> found;
    std::set<std::pair<CurveName, double>> seen;
    for (const CellOutline& cell : outline.cells) {
      for (const Series& series : cell.series) {
        Indices keys = tuning[series.label];
        if (!filter.includes(cell, series) ||
            (std::erase(keys, key) == 0 && is_tuning_key(request_->key)))
          continue;
        const Trial trial{{wording.cell(cell, not_of_setting),
                           series.label + variant_words(wording, outline, cell, keys)},
                          value_in(outline, cell),
                          &cell,
                          &series};
        if (seen.emplace(trial.name, trial.at).second) found.push_back(trial);
      }
    }
    return found;
  }

  // In the first round every curve is tried at the range's first values.
  void fit_and_measure(const std::map<CurveName, std::vector<double>>& wanted, bool first,
                       Store& store) {
    const std::vector<double> first_values = range_.first_values();
    values_.insert(first_values.begin(), first_values.end());
    for (const auto& entry : wanted) values_.insert(entry.second.begin(), entry.second.end());
    plan_ = plan_at(values_);
    RunFilter filter = filter_of(request_->run, plan_);
    RunHooks hooks = hooks_for(*session_);
    hooks.rechecks = first;
    if (!first) filter.refit.clear();
    // A run that fits nothing records the new values, so that the study's own fits can be taken.
    filter.fits = [](const Series&) { return false; };
    run_study(plan_, filter, store, hooks);
    hooks.rechecks = Store::exists(folder) &&
                     borrow_fits(Store::open_to_read(folder), store, request_->run.refit) > 0;

    std::vector<Trial> chosen = trials(filter);
    std::erase_if(chosen, [&](const Trial& trial) {
      return first ? !contains(first_values, trial.at)
                   : !wanted.contains(trial.name) || !contains(wanted.at(trial.name), trial.at);
    });
    std::set<std::string> keys;
    for (const Trial& trial : chosen) keys.insert(trial.series->key);
    filter.refit.clear();
    filter.retry_failed = false;
    filter.fits = [&](const Series& series) { return keys.contains(series.key); };
    hooks.resumed = [&](const Resumption& resumption) {
      used_ += resumption.reused;
      for (const WorkItem& item : resumption.work) {
        used_ += std::ssize(item.series);
        made_ += std::ssize(item.series);
      }
    };
    run_study(plan_, filter, store, hooks);
    execute(session_->execution, [&] {
      for (const Trial& trial : chosen) measure(trial, store);
    });
  }

  void measure(const Trial& trial, const Store& store) {
    StudySettings settings = plan_.outline.settings;
    if (!request_->term.empty()) settings.report.terms.push_back(request_->term);
    const SeriesSummary summary = summarise_series(store, settings, *trial.cell, *trial.series);
    if (summary.failed > 0) {
      failures_.try_emplace(
          trial.name,
          fmt::format("{} of {} fits of {} failed at {}, and are not scored: {}", summary.failed,
                      summary.finished, trial.name.second, trial.at, summary.failures[0].message));
    }
    if (!contains(order_, trial.name)) order_.push_back(trial.name);
    for (const std::string& term : request_->term.empty()
                                       ? std::vector<std::string>{kSignals, kAll, kNoise}
                                       : std::vector{request_->term}) {
      if (term_.empty() && summary.find(term, request_->measure) != nullptr) term_ = term;
    }
    const Measured* measured = summary.find(term_, request_->measure);
    if (measured == nullptr || std::isnan(measured->mcse)) return;
    const auto [low, high] = interval_of(*measured);
    std::vector<CurvePoint>& points = points_[trial.name];
    points.insert(std::ranges::upper_bound(points, trial.at, {}, &CurvePoint::at),
                  {trial.at, measured->value, low, high});
  }

  // A whole number is rounded to the side on which the target is met.
  [[nodiscard]] Crossing shown(Crossing crossing) const {
    if (!range_.whole) {
      for (double* value : {&crossing.value, &crossing.lower, &crossing.upper})
        *value = std::isfinite(*value) ? range_.rounded(*value) : *value;
      return crossing;
    }
    const Measure measure = measure_named(request_->measure, plan_.outline.settings);
    const bool higher = measure->miss == Miss::below_harms ||
                        (measure->better == Better::higher && term_ != kNoise);
    const bool upward =
        higher == crossing.rising || (measure->key.empty() && measure->better == Better::neither);
    return {upward ? std::ceil(crossing.value) : std::floor(crossing.value),
            std::floor(crossing.lower), std::ceil(crossing.upper), crossing.rising};
  }

  const Session* session_;
  const SolveRequest* request_;
  StudyFile study_;
  SearchRange range_;
  Plan plan_;
  std::set<double> values_;
  std::string term_;
  std::vector<CurveName> order_;
  std::map<CurveName, std::vector<CurvePoint>> points_;
  std::map<CurveName, std::string> failures_;
  Index used_ = 0;
  Index made_ = 0;
};

Solution solution_of(const SolvedCurve& curve) {
  const auto inside = [](double value) { return std::isfinite(value) ? value : kMissing; };
  Solution solution{curve.method, inside(curve.crossing.value), inside(curve.crossing.lower),
                    inside(curve.crossing.upper), curve.setting};
  for (const CurvePoint& point : curve.points) {
    solution.tried.push_back(point.at);
    solution.measured.push_back(point.value);
    solution.measured_lower.push_back(point.low);
    solution.measured_upper.push_back(point.high);
  }
  return solution;
}

}  // namespace

SolveResult solve(const Session& session, const SolveRequest& request,
                  const std::function<void(const std::string&)>& began) {
  return session.in_own_words([&] {
    require(std::isfinite(request.low) && std::isfinite(request.high) && request.low < request.high,
            "‹between›: give two numbers, the smaller first");
    require(std::isfinite(request.target), "‹target› must be a number");
    require(request.run.shard.empty() && request.run.target_mcse.empty() && !request.run.dry_run,
            "a search takes no ‹shard›, ‹target_mcse› or ‹dry_run›");
    Search search(session, request);
    search.run(began);
    const std::vector<SolvedCurve> curves = search.curves();
    const SearchWords words = search.words();
    SolveResult result{.folder = search.folder, .key = words.key, .measure = words.measure};
    for (const SolvedCurve& curve : curves) result.solutions.push_back(solution_of(curve));
    write_file(search.folder / "solution.csv", solution_csv(curves));

    std::vector<std::string> warnings = describe_unsolved(curves, words);
    Document page{words.key + " for a target", {solution_table(curves, words)}};
    write_latex_tables(page, search.home);
    for (const Figure& figure : draw_charts({solution_chart(curves, words)}, search.home, warnings))
      result.figure = search.home / figure.path;
    page.blocks.emplace_back(Paragraph{
        fmt::format("The values are in {}{}", (search.folder / "solution.csv").string(),
                    result.figure.empty() ? "" : ", and the figure is " + result.figure.string())});
    result.text = render_text({.blocks = page.blocks}, curves.size(), kTerminalWidth);
    session.warn(warnings);
    return result;
  });
}

}  // namespace hdsim
