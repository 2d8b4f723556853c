# Writes one made-up stock in each format, and its results as R computes them: Rscript make.R
# The objects have the layout of each program's own, with only the parts that are read.
set.seed(1)
years <- 2001:2012; ages <- 1:4; Y <- length(years); A <- length(ages)
by_age <- function(x) matrix(x, Y, A, byrow = TRUE, dimnames = list(years, ages))
noise <- function(sd) exp(rnorm(Y * A, 0, sd))
m <- by_age(c(0.5, 0.3, 0.2, 0.2)); mat <- by_age(c(0.1, 0.5, 0.9, 0.99))
sw <- by_age(c(0.2, 0.8, 1.5, 3)) * noise(0.1); lw <- 1.2 * sw; dw <- 0.7 * sw
share <- by_age(c(0.3, 0.8, 1, 1)); cw <- share * lw + (1 - share) * dw
f1 <- by_age(c(0.1, 0.2, 0.3, 0.3)) * noise(0.2); f1[, 4] <- f1[, 3]
f2 <- by_age(c(0, 0.1, 0.1, 0.1)) * exp(rnorm(Y, 0, 0.2)); f <- f1 + f2; z <- f + m
n <- by_age(c(1, 0.5, 0.3, 0.3)) * 5e4 * noise(0.4)
for (y in 2:Y) { alive <- n[y - 1, ] * exp(-z[y - 1, ]); n[y, -1] <- c(alive[1:2], sum(alive[3:4])) }
ssb <- rowSums(n * sw * mat * exp(-0.25 * z)); fbar <- rowMeans(f[, 2:3])
dying <- n * (1 - exp(-z)) / z; cn <- f * dying; catch <- rowSums(cn * cw)
table <- function(x, name) write.csv(cbind(Year = years[1:nrow(x)], x), name, row.names = FALSE, quote = FALSE)
table(cbind(ssb, fbar, catch), "truth.csv")

dir.create("taf", showWarnings = FALSE)
tables <- list(natage = n, fatage = f[-Y, ], natmort = m, maturity = mat, wstock = sw, wcatch = cw[-Y, ], wlandings = lw,
               wdiscards = dw, landfrac = share, propf = by_age(0.25), propm = by_age(0.25))
for (name in names(tables)) table(`colnames<-`(signif(tables[[name]], 6), c(1:3, "4+")), sprintf("taf/%s.csv", name))
table(signif(cbind(SSB = ssb, Fbar = c(fbar[-Y], NA), Catch = c(catch[-Y], NA)), 6), "taf/summary.csv")

setClass("FLQuant", contains = "array", representation(units = "character"))
quant <- function(x, units = "NA", times = 1) {
  x <- t(as.matrix(x))
  labels <- list(age = if (nrow(x) > 1) ages else "all", year = years, unit = "unique", season = "all", area = "unique",
                 iter = seq_along(times))
  new("FLQuant", array(outer(x, times), lengths(labels, FALSE), labels), units = units)
}
slots <- list(stock.n = quant(n, "1000"), harvest = quant(f, "f"), m = quant(m), mat = quant(mat), stock.wt = quant(sw, "kg"),
  catch.wt = quant(cw), landings.wt = quant(lw), discards.wt = quant(dw), catch.n = quant(cn), landings.n = quant(cn * share),
  discards.n = quant(cn * (1 - share)), catch = quant(catch, "t"), harvest.spwn = quant(by_age(0.25)),
  m.spwn = quant(by_age(0.25)), name = "Small", range = c(min = 1, max = 4, plusgroup = 4, minfbar = 2, maxfbar = 3))
setClass("FLStock", slots = sapply(slots, class))
stock <- do.call(new, c("FLStock", slots)); saveRDS(stock, "stock.rds")
drawn <- stock; drawn@stock.n <- quant(n, "1000", c(0.5, 1, 3)); drawn@m <- quant(m, times = c(1, 1, 1))
seasonal <- stock; seasonal@stock.n <- new("FLQuant", array(1, c(A, Y, 1, 4, 1, 1)), units = "NA")
setClass("FLom", representation(stock = "FLStock"))
om <- new("FLom", stock = drawn); stocks <- list(annual = stock, seasonal = seasonal)
save(om, stocks, file = "stocks.RData")

# Two catch fleets, a survey at age, an SSB index and tags. Maturity is modelled. The last year has no catch.
log_f <- t(log(cbind(f1[, 1:3], f2[, 2]))); state <- c(log(n[Y, ]), log_f[, Y])
covariance <- 0.2^2 * (0.5 + 0.5 * diag(8)) * tcrossprod(rep(c(1, -1), each = 4))
log_ssb <- function(x) log(sum(exp(x[1:4]) * sw[Y, ] * plogis(x[9:12]) *
  exp(-0.25 * (m[Y, ] + exp(x[c(5, 6, 7, 7)]) + c(0, 1, 1, 1) * exp(x[8])))))
x <- c(state, qlogis(mat[Y, ]))
slope <- sapply(1:12, function(i) (log_ssb(x + 1e-6 * (1:12 == i)) - log_ssb(x)) / 1e-6)
sd <- sqrt(drop(slope[1:8] %*% covariance %*% slope[1:8]) + sum((0.3 * slope[9:12])^2))
two <- function(x) array(x[-Y, ], c(Y - 1, A, 2))
aux <- rbind(as.matrix(expand.grid(years[-Y], 1:2, ages)), as.matrix(expand.grid(years, 3, 1:2)), cbind(years, 4, -1))
none <- rep(-1, A)
fit <- structure(class = "sam", list(
  sdrep = list(value = setNames(log(c(ssb, fbar, catch[-Y])), rep(c("logssb", "logfbar", "logCatch"), c(Y, Y, Y - 1))),
               sd = rep(sd, 3 * Y - 1), estY = state, covY = covariance),
  pl = list(logN = t(log(n)), logF = log_f, logitMO = qlogis(rbind(mat, mat / 2)), logSdLogN = log(c(0.6, 0.1)),
            logFpar = log(c(0.01, 0.02, 1)), logSdLogObs = log(c(0.1, 0.3, 0.4)), rec_pars = log(c(2, 1e-5))),
  plsd = list(logitMO = matrix(0.3, 2 * Y, A)),
  data = structure(fleetNames = c("Trawl", "Nets", "Survey", "Eggs", "Tags"), list(
    years = years, fleetTypes = c(0, 0, 2, 3, 5), sampleTimes = c(0, 0, 0.5, 0, 0), aux = aux,
    logobs = c(rep(1, 8 * (Y - 1)), log(c(n[, 1:2], ssb))), natMor = m, propMat = mat / 2, stockMeanWeight = sw,
    propM = by_age(0.25), propF = array(0.25, c(Y, A, 2)), catchMeanWeight = two(cw), landMeanWeight = two(lw),
    disMeanWeight = two(dw), landFrac = two(share))),
  conf = list(minAge = 1, maxAge = 4, maxAgePlusGroup = c(1, 1, 1, 0, 0), fbarRange = c(2, 3), matureModel = 1,
    keyLogFsta = rbind(c(0, 1, 2, 2), c(-1, 3, 3, 3), none, none, none), keyVarLogN = c(0, 1, 1, 1),
    keyLogFpar = rbind(none, none, c(0, 1, -1, -1), c(2, -1, -1, -1), none), keyBiomassTreat = c(-1, -1, -1, 0, -1),
    keyVarObs = rbind(0, 0, c(1, 1, -1, -1), c(2, -1, -1, -1), none), stockRecruitmentModelCode = 2),
  opt = list(convergence = 0L)))
saveRDS(fit, "fit.rds")

short <- function(x) if (is.list(x)) lapply(x, short) else signif(unname(x), 7)
dput(short(list(
  parms = list(styr = 2001, nfleets = 2),
  options = list(isfecund = 0, frac.yr.spawn = 0.25, Freport.agemin = 2, Freport.agemax = 3, Freport.wtopt = 2),
  control.parms = list(index.month = 7, index.units.aggregate = 1, index.sel.start.age = 2, index.sel.end.age = 4),
  WAA.mats = list(WAA.catch.fleet1 = lw, WAA.discard.fleet1 = dw, WAA.catch.fleet2 = cw, WAA.discard.fleet2 = dw, WAA.ssb = sw),
  M.age = m, maturity = mat, N.age = n, SSB = ssb, F.report = rowSums((f * n)[, 2:3]) / rowSums(n[, 2:3]),
  fleet.FAA = list(FAA.directed.fleet1 = f1 * share, FAA.discarded.fleet1 = f1 * (1 - share), FAA.directed.fleet2 = f2,
                   FAA.discarded.fleet2 = 0 * f2),
  catch.pred = rbind(rowSums(dying * f1 * share * lw), rowSums(dying * f2 * cw)),
  discard.pred = rbind(rowSums(dying * f1 * (1 - share) * dw), 0),
  SR.parms = list(SR.alpha = 6e4, SR.beta = 1e4, SR.steepness = 0.8), SR.resids = list(logR.dev = rep(c(-0.4, 0.4), Y / 2)),
  index.sel = rbind(c(0.1, 0.25, 0.5, 0.5)), index.year = list(ind01 = c(2003, 2005)), index.obs = list(ind01 = c(7, 9)),
  index.sigma = list(ind01 = c(0.2, 0.3)))), "asap.rdat")
