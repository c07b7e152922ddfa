// The options strata, cluster, weights, weight_kind and ties.

#include "engine/registry/row_roles.h"

#include <cmath>
#include <string>

#include <fmt/format.h>

#include "engine/entries/own_method.h"
#include "scenarios/own_code/generated_reply.h"
#include "tests/methods/every_method.h"

namespace hdsim {
namespace {

// The last column, "r", holds `value` of each row's number.
template <typename Formula>
Dataset with_row_column(Dataset data, const Formula& value) {
  data.x.conservativeResize(Eigen::NoChange, data.x.cols() + 1);
  for (Index i = 0; i < data.x.rows(); ++i)
    data.x(i, data.x.cols() - 1) = static_cast<double>(value(i));
  data.names.emplace_back("r");
  return data;
}

Dataset rows_for_roles(Family family) {
  return family != Family::cox ? simulated(family, 60, 6)
                               : simulated(
                                     "family = 'cox'\nn = 60\np = 6\ncoefficients = "
                                     "[0.9]\ncensoring = 0.3\ntime_grid = 0.1");
}

bool has_term(const Result& result, const std::string& name) {
  return std::ranges::count(result.terms(), name, &Term::name) > 0;
}

}  // namespace

TEST_CASE("Frequency weights equal repeated rows in every method", "[weights][property]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox);
  const Dataset data = with_row_column(rows_for_roles(family), [](Index i) { return i % 4; });
  Indices rows;
  for (Index i = 0; i < data.rows(); ++i) rows.insert(rows.end(), i % 4, i);
  Dataset repeated = dataset_of(data.x(rows, Eigen::indexing::all), data.y(rows), family);
  if (family == Family::cox) repeated.events = data.events(rows);
  // A method that counts its columns must find as many in both.
  repeated.x.col(6).setZero();
  for (const std::string& method : methods_for(family)) {
    CAPTURE(method, family);
    const Result weighted = fit_method(
        data, method, quick_options(method) + "weights = 'r'\nweight_kind = 'frequency'");
    const Result plain = quick_fit(repeated, method);
    CHECK_FALSE(has_term(weighted, "r"));
    CHECK_THAT(all_notes(weighted), says("15 rows of weight 0"));
    for (const auto& [field, values] : weighted.fields()) {
      for (Index row = 0; row < weighted.size(); ++row) {
        const double expected = value_of(plain, weighted.terms()[row].name, field);
        REQUIRE((values[row] == expected || (std::isnan(values[row]) && std::isnan(expected))));
      }
    }
  }
}

TEST_CASE("Every method takes an option as it takes that part of the data, or refuses by name",
          "[weights][clusters][property]") {
  const Family family = GENERATE(Family::gaussian, Family::cox);
  const std::string key = GENERATE("cluster", "weights", "strata");
  if (key == "strata" && family != Family::cox) return;
  const Index kinds = key == "cluster" ? 20 : 3;
  const Dataset named =
      with_row_column(rows_for_roles(family), [&](Index i) { return 1 + i % kinds; });
  Dataset given = named;
  given.x.col(6).setZero();
  if (key == "weights") given.weights = named.x.col(6);
  for (Index i = 0; i < 60 && key != "weights"; ++i)
    (key == "cluster" ? given.clusters : given.strata).push_back(i % kinds);
  for (const std::string& method : methods_for(family)) {
    CAPTURE(method, family, key);
    const std::string options = quick_options(method) + key + " = 'r'";
    if (!untaken_role(registry().method(method), parse_toml(options, "test")).empty()) {
      CHECK_THROWS_WITH(fit_method(named, method, options),
                        says(method + " does not take") && says("These do: ") && says("lasso"));
      continue;
    }
    const Result result = fit_method(named, method, options);
    CHECK_FALSE(has_term(result, "r"));
    const Field field = telling_field(result);
    for (const char* term : {"x1", "x2"}) {
      const double expected = value_of(quick_fit(given, method), term, field);
      if (!std::isnan(expected)) CHECK(value_of(result, term, field) == expected);
    }
  }
}

TEST_CASE("Row options that cannot be honoured are refused", "[weights][clusters]") {
  const auto refusal = [](double fifth, const std::string& options,
                          Family family = Family::gaussian) {
    fit_method(with_row_column(rows_for_roles(family), [&](Index i) { return i == 4 ? fifth : 1; }),
               "classical", options);
  };
  const std::string counts = "weights = 'r'\nweight_kind = 'frequency'";
  CHECK_THROWS_WITH(refusal(-1, "weights = 'r'"), says("row 5, column 'r': the weight is -1"));
  CHECK_THROWS_WITH(refusal(kMissing, counts), says("row 5, column 'r': the weight is missing"));
  CHECK_THROWS_WITH(refusal(1.5, counts), says("row 5") && says("whole number"));
  CHECK_THROWS_WITH(refusal(1e15, counts), says("the limit is"));
  CHECK_THROWS_WITH(refusal(1, "cluster = 'r'"), says("every row in one cluster"));
  CHECK_THROWS_WITH(refusal(2, "strata = 'r'"), says("this is for the family cox"));
  CHECK_THROWS_WITH(refusal(2, "ties = 'breslow'"), says("this is for the family cox"));
  CHECK_THROWS_WITH(refusal(2, "weight_kind = 'frequency'"), says("name the column of weights"));
  CHECK_THROWS_WITH(refusal(2, "weights = 'r,x1'"), says("give one column"));
  CHECK_THROWS_WITH(refusal(2, "weights = 'r'\ncluster = 'r'"), says("holds the rows' labels"));
  CHECK_THROWS_WITH(refusal(2, counts + "\nforced = 'r'"), says("is no predictor"));
  CHECK_THROWS_WITH(refusal(2, counts + "\nhypothesis = 'r=0'"), says("has no coefficient"));
  CHECK_THROWS_WITH(refusal(2, "weights = 'r'\nweight_kind = 'precision'", Family::poisson),
                    says("need a Gaussian response"));
  CHECK_THROWS_WITH(fit_method(rows_for_roles(Family::cox), "knockoff"),
                    says("knockoff does not fit the family cox. These do: ") && says("lasso"));
}

TEST_CASE("An outside method keeps an option that it called weights", "[weights]") {
  struct Own {
    double weights = 0;
  };
  Session session;
  session.registry.add(define_method<Own>(
      {.name = "older", .families = every_family()},
      [](OptionBinder& binder, Own& own) {
        binder.number("weights", own.weights, {}, {"its own"});
      },
      [](const Dataset&, const Own& own, Seed) {
        Result result;
        result.note(fmt::format("given {}", own.weights));
        return result;
      }));
  CHECK_THAT(
      all_notes(fit(session, {.method = "older", .options = parse_toml("weights = 0.5", "test")},
                    rows_for_roles(Family::gaussian))
                    .result),
      says("given 0.5"));
}

TEST_CASE("A user's own method is told the roles, and gets survival times only by asking",
          "[survival][own]") {
  Dataset seen;
  Value told;
  Session session;
  session.registry.add(define_method<OwnMethodOptions>(
      own_method_entry("own", "", "", 1), declare_own_method,
      [&](const OwnMethodOptions& chosen, Options& options, const MethodContext& context) {
        return own_method(chosen, options, context, [&](const MethodRequest& request, double&) {
          seen = request.data->dense();
          told = request.settings;
          return own_result({.fields = {{"p_value", std::vector(6, 0.5)}}}, seen.names,
                            request.rules);
        });
      }));
  const auto run = [&](const Dataset& data, const std::string& options) {
    return fit(session, {.method = "own", .options = parse_toml(options, "test")}, data).result;
  };
  Dataset data = with_row_column(rows_for_roles(Family::cox), [](Index i) { return i % 3; });
  CHECK_THROWS_WITH(run(data, ""), says("families = \"cox\""));
  CHECK_FALSE(
      session.registry.fits_family(parse_toml("name = 'own'", "test"), {.family = Family::cox}));
  CHECK(run(data, "families = 'cox'\nstrata = 'r'\nties = 'breslow'").size() == 6);
  CHECK(seen.events == data.events);
  CHECK(told.inline_toml() == parse_toml("strata = ['r']\nties = 'breslow'", "test").inline_toml());
  data.clusters = first_indices(60);
  CHECK(run(data, "families = 'cox'\nweights = 'r'\nweight_kind = 'frequency'").size() == 6);
  CHECK(seen.column(6) == Vector::Ones(60));
  CHECK(seen.column(7).head(3) == Eigen::Vector3d(1, 2, 2));
  CHECK(told.find("cluster")->items[0].text == "(cluster)");
}

TEST_CASE("A user's own generator gives a status after y", "[survival][own]") {
  const OwnDataShape shape{
      .n = 4, .p = 1, .family_word = "cox", .family = Family::cox, .test_n = 1};
  const auto sample_of = [&](const std::string& table) {
    return own_sample(parse_generated_reply(table + "term,truth\na,1\nend\n", Family::cox), shape);
  };
  const Sample sample = sample_of("y,status,a\n1,1,5\n2,0,6\n3,1,7\n4,0,8\n");
  CHECK(sample.data.events == Eigen::Vector3d(1, 0, 1));
  CHECK(sample.data.x.col(0) == Eigen::Vector3d(5, 6, 7));
  CHECK(sample.draw_test_rows(1).events == Vector::Zero(1));
  CHECK_THROWS_WITH(sample_of("y,a\n1,5\n2,6\n3,7\n4,8\n"),
                    says("the column after y must be status"));
  CHECK_THROWS_WITH(sample_of("y,status,a\n1,1,5\n2,2,6\n3,1,7\n4,0,8\n"),
                    says("row 2: the status is 2"));
}

}  // namespace hdsim
