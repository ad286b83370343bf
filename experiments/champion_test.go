package experiments_test

var champion = []mutation{}
