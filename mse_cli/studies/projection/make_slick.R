# Builds a Slick object from the tables in this folder, and saves it as results.slick.
# Run it here with `Rscript make_slick.R`. To explore the result: Slick::App(slick = readRDS("results.slick")).
library(Slick)

# Everything is read as text. A leading ' only keeps spreadsheets from taking a name for a formula.
read <- function(name) {
  table <- read.csv(paste0(name, ".csv"), colClasses = "character", na.strings = "", encoding = "UTF-8")
  table[] <- lapply(table, function(column) sub("^'", "", column))
  table
}
study <- read("study")
strategies <- read("strategies")
models <- read("operating_models")
design <- read("design")
statistics <- read("statistics")
performance <- read("performance")
quantities <- read("quantities")
series <- read("series")

# Operating model x strategy x statistic, from all the replicates.
means <- array(NA_real_, c(nrow(models), nrow(strategies), nrow(statistics)))
means[cbind(
  match(performance$operating_model, models$operating_model),
  match(performance$strategy, strategies$strategy),
  match(performance$statistic, statistics$statistic)
)] <- as.numeric(performance$value)

# Replicate x operating model x strategy x quantity x year.
years <- sort(unique(as.numeric(series$year)))
managed <- years >= as.numeric(study$first_managed_year)
replicate <- as.integer(series$replicate)
values <- array(NA_real_, c(max(replicate), nrow(models), nrow(strategies), nrow(quantities), length(years)))
for (q in seq_len(nrow(quantities))) {
  values[cbind(
    replicate, match(series$operating_model, models$operating_model),
    match(series$strategy, strategies$strategy), q, match(as.numeric(series$year), years)
  )] <- as.numeric(series[[quantities$quantity[q]]])
}

factors <- unique(design[c("factor", "level")])
factors <- factors[order(match(factors$factor, design$factor)), ]
layout <- data.frame(split(design$level, factor(design$factor, unique(design$factor))), check.names = FALSE)
rownames(layout) <- models$operating_model
kobe <- 1:2 # SSB / SSBmsy and F / Fmsy

slick <- Slick(
  Title = study$title,
  MPs = MPs(strategies$strategy, strategies$label, strategies$description, strategies$colour),
  OMs = OMs(
    data.frame(Factor = factors$factor, Level = factors$level, Description = factors$level),
    layout,
    list("Reference set" = which(as.numeric(models$weight) > 0))
  ),
  Quilt = Quilt(statistics$statistic, statistics$label, statistics$description, means),
  Tradeoff = Tradeoff(statistics$statistic, statistics$label, statistics$description, means),
  Boxplot = Boxplot(
    quantities$quantity, quantities$label, paste(quantities$label, "as a mean over the managed years"),
    apply(values[, , , , managed, drop = FALSE], 1:4, mean)
  ),
  Kobe = Kobe(
    quantities$quantity[kobe], quantities$label[kobe], quantities$label[kobe],
    Time = years[managed], Value = values[, , , kobe, managed, drop = FALSE], Target = c(1, 1)
  ),
  Timeseries = Timeseries(
    quantities$quantity, quantities$label, quantities$label,
    Time = years, TimeNow = max(years[!managed], years[1]), Value = values
  )
)
print(Check(slick))
saveRDS(slick, "results.slick")
