package experiments_test

var seeholzer = []mutation{}
