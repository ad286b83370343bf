package experiments_test

var polk = []mutation{}
