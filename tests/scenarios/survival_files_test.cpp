// The traps of a file of survival times, and its columns of strata, clusters and weights.

#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/files/data_file.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

DataFile survival_file(const std::string& text, DataFileOptions options = {}) {
  if (options.response == DataFileOptions().response) options.response = {"time"};
  if (options.event.empty() && !options.family) options.event = "status";
  std::vector<std::string> notes;
  return interpret_table(parse_table(text, "f.csv", {.missing = options.missing}, notes), options);
}

std::string with_statuses(const std::string& event, const std::string& censored) {
  return fmt::format("time,a,status\n0,0.1,{0}\n2,0.7,{1}\n2,0.4,{0}\n5,0.2,{1}\n", event,
                     censored);
}

std::string twelve_rows(const std::string& header, const char* row) {
  std::string text = header + '\n';
  for (int i = 1; i <= 12; ++i)
    text += fmt::format(fmt::runtime(row), i == 12 ? 5000 : i + 2, i % 2, i * 7 % 5) + '\n';
  return text;
}

}  // namespace

TEST_CASE("Plain statuses need no level, and any others do", "[survival][files]") {
  const Eigen::Vector4d events(1, 0, 1, 0);
  for (const auto& [event, censored] :
       {std::pair{"1", "0"}, {"TRUE", "FALSE"}, {"True", "False"}, {"1.0", "0.0"}}) {
    const Dataset data = survival_file(with_statuses(event, censored)).data;
    CHECK(data.family == Family::cox);
    CHECK(data.names == std::vector<std::string>{"a"});
    CHECK(data.y == Eigen::Vector4d(0, 2, 2, 5));
    CHECK(data.events == events);
  }
  for (const auto& [event, censored] : {std::pair{"2", "1"}, {"dead", "alive"}, {"-1", "1"}}) {
    CHECK_THROWS_WITH(survival_file(with_statuses(event, censored)),
                      says("name the event's with ‹positive›"));
    CHECK(survival_file(with_statuses(event, censored), {.positive = event}).data.events == events);
  }
  CHECK(survival_file(with_statuses("0", "1"), {.positive = "0"}).data.events == events);
  CHECK(survival_file(with_statuses("FALSE", "TRUE"), {.positive = "FALSE"}).data.events == events);
  CHECK(survival_file(with_statuses("1", "2") + "7,0.3,0\n", {.positive = "1"}).data.events.sum() ==
        2);
  CHECK(survival_file(with_statuses("1", "1")).data.events.sum() == 4);
  CHECK(survival_file(with_statuses("1", "0"), {.family = Family::cox}).data.events == events);
}

TEST_CASE("Survival times that cannot be fitted are refused with their cause",
          "[survival][files]") {
  const std::string good = with_statuses("1", "0");
  CHECK_THROWS_WITH(survival_file(good + "-1,0.3,1\n"), says("row 5") && says("must be 0 or more"));
  CHECK_THROWS_WITH(survival_file(good + "6+,0.3,0\n"), says("row 5") && says("leave out the +"));
  CHECK_THROWS_WITH(survival_file(good + "6,0.3,\n"),
                    says("row 5") && says("'status': the cell is missing"));
  CHECK(survival_file(good + "6,0.3,\n", {.drop_missing = true}).data.rows() == 4);
  CHECK(survival_file(good + "6,0.3,9\n", {.drop_missing = true, .missing = {"9"}}).data.rows() ==
        4);
  CHECK_THROWS_WITH(survival_file(with_statuses("0", "0")), says("no events"));
  CHECK_THROWS_WITH(survival_file(good, {.positive = "2"}), says("no events"));
  CHECK_THROWS_WITH(survival_file(good, {.response = {"a,time"}}), says("Late entry"));
  CHECK_THROWS_WITH(survival_file(good, {.entry = "a"}), says("Late entry"));
  CHECK_THROWS_WITH(survival_file(good, {.event = "time"}), says("both the time and the status"));
  CHECK_THROWS_WITH(survival_file(good, {.event = "state"}), says("nearest name is 'status'"));
  CHECK_THROWS_WITH(survival_file(good, {.family = Family::poisson, .event = "status"}),
                    says("is for survival times"));
  CHECK_THROWS_WITH(survival_file("time,a\n1,2\n2,1\n3,5\n", {.family = Family::cox}),
                    says("name it with ‹event›"));
}

TEST_CASE("Times and statuses may have a file of their own", "[survival][files]") {
  const Scratch scratch;
  scratch.write("y.csv", "id,time,status\nd,5,0\nc,2,1\nb,2,0\na,0,1\n");
  const Dataset data = survival_file("id,g,status\na,0.1,1\nb,0.5,0\nc,0.2,1\nd,0.9,0\n",
                                     {.response_file = scratch / "y.csv"})
                           .data;
  CHECK(data.names == std::vector<std::string>{"g"});
  CHECK(data.y == Eigen::Vector4d(0, 2, 2, 5));
  CHECK(data.events == Eigen::Vector4d(1, 0, 1, 0));
}

TEST_CASE("The warnings about a file suit survival times", "[survival][files]") {
  const auto said = [](const DataFile& file) {
    return fmt::format("{}", fmt::join(file.notes, "\n"));
  };
  const std::string plain = twelve_rows("time,status,a", "{},{},{}");
  CHECK(survival_file(plain).notes.size() == 1);
  CHECK_THAT(said(survival_file(twelve_rows("time,status,start", "{},{},{}"))),
             says("time of entry"));
  CHECK_THAT(said(survival_file(twelve_rows("time,status,a,dead", "{0},{1},{2},{1}"))),
             says("repeats the time or the status"));
  CHECK_THAT(said(survival_file(twelve_rows("time,censored,a", "{},{},{}"), {.event = "censored"})),
             says("marks censoring"));
  std::vector<std::string> notes;
  CHECK_THAT(said(interpret_table(parse_table(plain, "f.csv", {}, notes), {.response = {"time"}})),
             says("pass ‹event› status"));
}

TEST_CASE("Labels become one column, and are neither scaled nor dropped", "[clusters][files]") {
  const std::string text =
      "time,status,site,w,a,b\n1,1,north,100,1,10\n2,0,south,1,2,30\n3,1,north,2,4,20\n4,1,east,3,"
      "3,50\n";
  const Value method = parse_toml("strata = 'site'\nweights = 'w'", "test");
  for (const std::vector<std::string>& categorical : {std::vector<std::string>(), {"site"}}) {
    const DataFile file = survival_file(
        text, {.categorical = categorical, .most_variable = 1, .scale = true, .methods = {method}});
    REQUIRE(file.data.names == std::vector<std::string>{"site", "w", "b"});
    CHECK(file.data.x.col(0) == Eigen::Vector4d(1, 2, 1, 3));
    CHECK(file.data.x(0, 1) == 100);
    CHECK(file.labels == Indices{0});
    CHECK_THAT(file.notes[0], says("p = 1,"));
  }
  CHECK_THROWS_WITH(survival_file(text + "5,1,east,-2,1,1\n", {.methods = {method}}),
                    says("row 5") && says("the weight is '-2'"));
  CHECK_THROWS_WITH(survival_file(text + "5,1,east,,1,1\n", {.methods = {method}}),
                    says("row 5") && says("'w': the cell is missing"));
  CHECK_THROWS_WITH(survival_file(text + "5,1,,1,1,1\n", {.methods = {method}}),
                    says("row 5") && says("'site': the cell is missing"));
  CHECK_THAT(survival_file(text + "5,1,North.,1,1,1\n", {.methods = {method}}).notes[1],
             says("row 5") && says("'North.' and 'north' are taken as two groups"));
  CHECK_THROWS_WITH(survival_file(text, {.methods = {parse_toml("cluster = 'sit'", "test")}}),
                    says("no column 'sit'") && says("nearest name is 'site'"));
}

}  // namespace hdsim
