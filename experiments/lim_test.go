package experiments_test

var lim = []mutation{}
