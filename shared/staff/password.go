package staff

import "golang.org/x/crypto/bcrypt"

// WithPassword gives them a password. The cost is the least, since it guards only a sandbox.
func (a Administrator) WithPassword(password string) (Administrator, error) {
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
	a.PasswordHash = string(hash)
	return a, err
}

// HasPassword is false of any password if they have none.
func (a Administrator) HasPassword(password string) bool {
	return bcrypt.CompareHashAndPassword([]byte(a.PasswordHash), []byte(password)) == nil
}
